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

    public static void Write(ResultFolder folder, WarmStart state)
    {
        var parts = state.Parts;
        var values = new double[Head + parts.Length + parts.Sum(part => (long)part.Length)];
        values[0] = Version;
        values[1] = (int)state.Kind;
        values[2] = parts.Length;
        for (int part = 0, start = Head + parts.Length; part < parts.Length; start += parts[part++].Length)
        {
            values[Head + part] = parts[part].Length;
            parts[part].CopyTo(values.AsMemory(start));
        }

        folder.Add(Name, new MatrixData(Matrix.Wrap(values, values.Length, 1)) { Axes = 1 }, MatrixFormat.Npy);
    }

    /// <summary>Null when the folder holds no state.</summary>
    public static WarmStart? Read(SavedResult result)
    {
        if (!result.Has(Name))
            return null;
        var values = result.Read(Name).ToDense().Values;
        if (values.Length < Head || values[0] != Version || !IsCount(values[2], values.Length - Head))
            throw Damaged(result);
        var parts = new Memory<double>[(int)values[2]];
        var rest = values[(Head + parts.Length)..];
        for (var part = 0; part < parts.Length; part++)
        {
            parts[part] = IsCount(values[Head + part], rest.Length) ? rest[..(int)values[Head + part]].ToArray() : throw Damaged(result);
            rest = rest[parts[part].Length..];
        }

        return rest.IsEmpty ? new WarmStart((WarmStartKind)(int)values[1], parts) : throw Damaged(result);
    }

    private static bool IsCount(double value, int most) => value >= 0 && value <= most && double.IsInteger(value);

    private static MatrixFormatException Damaged(SavedResult result) =>
        new(result.PathOf(Name + ".npy"), "this is not a solver state that this release can read. Solve again without --resume.");
}
