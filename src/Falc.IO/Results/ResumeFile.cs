using Falc.IO.Arrays;
using Falc.IO.Spread;
using Falc.IO.Storage;
using Falc.Spread;

namespace Falc.IO;

/// <summary>
/// A stopped solve's state, as one NumPy vector whatever the format of the other results: the format version, the kind of
/// model, the number of parts, the length of each, and then the parts. It is the same for any number of ranks.
/// </summary>
internal static class ResumeFile
{
    public const string Name = "resume";
    public const string Extension = ".npy";
    private const int Version = 1;
    private const int Head = 3;

    /// <summary>Writes the parts from where they lie, since one may be as large as the data.</summary>
    public static void Write(Team team, string path, WarmStart state)
    {
        (long First, long Total)[] places =
            [.. state.Parts.Select((part, k) => state.IsSliced(k) ? team.Place(part.Length) : (0, part.Length))];
        double[] head = [Version, (int)state.Kind, places.Length, .. places.Select(place => (double)place.Total)];
        using var header = new MemoryStream();
        NpyFile.WriteHeader(header, NpyFile.Doubles, $"{head.Length + places.Sum(place => place.Total)},", fortran: true, leastLength: 0);
        SharedFile.Write(team, path, stream =>
        {
            if (team.IsFirst)
            {
                header.WriteTo(stream);
                NpySlice.WriteAt(stream, header.Length, 0, head);
            }

            long start = head.Length;
            for (var part = 0; part < places.Length; start += places[part++].Total)
            {
                if (team.IsFirst || state.IsSliced(part))
                    NpySlice.WriteAt(stream, header.Length, start + places[part].First, state.Parts[part].Span);
            }
        });
    }

    /// <summary>Null when the folder holds no state of this name. Ranks read their stretches of it when the solve begins.</summary>
    public static WarmStart? Read(SavedResult result, Team team, string name = Name)
    {
        var path = result.PathOf(name + Extension);
        if (!File.Exists(path))
            return null;
        var (head, count) = ReadAt(path, 0, Head);
        if (head[0] != Version || !IsCount(head[2], Math.Min(count - Head, Array.MaxLength)))
            throw Damaged(path);
        long[] lengths = [.. ReadAt(path, Head, (int)head[2]).Values.Select(length => IsCount(length, count) ? (long)length : -1)];
        var starts = new long[lengths.Length + 1];
        starts[0] = Head + lengths.Length;
        for (var part = 0; part < lengths.Length; part++)
            starts[part + 1] = lengths[part] >= 0 ? starts[part] + lengths[part] : throw Damaged(path);
        if (starts[^1] != count)
            throw Damaged(path);

        var kind = (WarmStartKind)(int)head[1];
        Memory<double> Stretch(int part, long first, int length) => ReadAt(path, starts[part] + first, length).Values;
        return team.IsSpread ? new WarmStart(kind, lengths, Stretch)
            : lengths.Any(length => length > Array.MaxLength) ? throw WarmStart.Mismatch()
            : new WarmStart(kind, [.. lengths.Select((length, part) => Stretch(part, 0, (int)length))]);
    }

    /// <summary>Some numbers, and the length of the whole vector.</summary>
    private static (double[] Values, long Count) ReadAt(string path, long first, int length)
    {
        using var source = Source.Open(path, ReadOptions.ForStoredArray);
        return source.Guard(() =>
        {
            var header = NpyFile.ReadRealHeader(source, source.Stream, source.Stream.Length);
            var count = (long)ArrayLayout.Count(header.Shape);
            source.RequireDense(length, 1);
            var values = first + length <= count ? new double[length] : throw Damaged(path);
            source.Stream.Position = header.Length + (first * header.Type.Size);
            header.Type.Read(source.Stream, values);
            return (values, count);
        });
    }

    private static MatrixFormatException Damaged(string path) =>
        new(path, "this is not a solver state that this release can read. Solve again without --resume.");

    private static bool IsCount(double value, long most) => value >= 0 && value <= most && double.IsInteger(value);
}
