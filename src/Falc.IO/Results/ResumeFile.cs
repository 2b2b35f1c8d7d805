using System.Runtime.InteropServices;
using Falc.IO.Arrays;

namespace Falc.IO;

/// <summary>
/// A stopped solve's state, as one NumPy vector whatever the format of the other results: the format version, the kind of
/// model, the number of parts, the length of each, and then the parts.
/// </summary>
internal static class ResumeFile
{
    private const string Name = "resume";
    private const int Version = 1;
    private const int Head = 3;

    /// <summary>A span of bytes ends at 2 GB, so a long part is written in pieces of this many numbers.</summary>
    private const int Piece = 1 << 20;

    public static void Write(ResultFolder folder, WarmStart state) => folder.Add(Name + ".npy", stream => Write(stream, state));

    /// <summary>Writes the parts from where they lie, since one may be as large as the data.</summary>
    public static void Write(Stream stream, WarmStart state)
    {
        double[] head = [Version, (int)state.Kind, state.Parts.Length, .. state.Parts.Select(part => (double)part.Length)];
        var count = head.Length + state.Parts.Sum(part => (long)part.Length);
        NpyFile.WriteHeader(stream, new('f', sizeof(double), !BitConverter.IsLittleEndian), $"{count},", fortran: true, leastLength: 0);
        foreach (var part in state.Parts.Prepend(head))
        {
            for (var rest = part.Span; !rest.IsEmpty; rest = rest[Math.Min(Piece, rest.Length)..])
                stream.Write(MemoryMarshal.AsBytes(rest[..Math.Min(Piece, rest.Length)]));
        }
    }

    /// <summary>Null when the folder holds no state of this name.</summary>
    public static WarmStart? Read(SavedResult result, string name = Name)
    {
        if (!result.Has(name))
            return null;
        var values = result.Read(name).ToDense().Values;
        if (values.Length < Head || values[0] != Version || !IsCount(values[2], values.Length - Head))
            throw Damaged();
        var parts = new Memory<double>[(int)values[2]];
        var rest = values[(Head + parts.Length)..];
        for (var part = 0; part < parts.Length; part++)
        {
            parts[part] = IsCount(values[Head + part], rest.Length) ? rest[..(int)values[Head + part]].ToArray() : throw Damaged();
            rest = rest[parts[part].Length..];
        }

        return rest.IsEmpty ? new WarmStart((WarmStartKind)(int)values[1], parts) : throw Damaged();

        MatrixFormatException Damaged() =>
            new(result.PathOf(name + ".npy"), "this is not a solver state that this release can read. Solve again without --resume.");
    }

    private static bool IsCount(double value, int most) => value >= 0 && value <= most && double.IsInteger(value);
}
