namespace Falc.IO.Text;

/// <summary>How sure it is that a column of numbers names the rows.</summary>
internal enum KeyVerdict
{
    Data,

    /// <summary>Kept as data, with a warning.</summary>
    Possible,

    /// <summary>Taken as labels, with a warning.</summary>
    Likely,
    Sure,
}

/// <summary>Tells times and IDs from measurements, in a table with a header.</summary>
internal static class KeyColumn
{
    /// <summary>Falc ends a column's first number with this where the column would otherwise pass for a key.</summary>
    public const string DataMark = "E0";

    /// <summary>From these counts of rows on, measurements hardly ever have even steps, or are sorted, by chance.</summary>
    private const int EvenByDesign = 4;
    private const int SortedByDesign = 6;
    private const int MostlySortedByDesign = 20;

    /// <summary>The headings of a stored array's key. They are part of format version 1, and do not change.</summary>
    private static readonly HashSet<string> StoredKeys = new(StringComparer.OrdinalIgnoreCase)
    {
        "#", "id", "index", "idx", "unnamed: 0", "row", "rowid", "rownames", "name", "label", "sample",
        "date", "datum", "time", "timestamp", "year",
    };

    /// <summary>For the first column of a table that a problem file names or a result folder holds.</summary>
    public static bool OfStoredArray(string heading, List<SampleCell> cells) => heading is ""
        || (StoredKeys.Contains(heading.Trim()) && cells.TrueForAll(cell => cell.Integer is not null)
            && cells.DistinctBy(cell => cell.Integer).Count() == cells.Count);

    /// <summary>For a column before the first measurements.</summary>
    /// <param name="heading">Its heading.</param>
    /// <param name="values">Its first values.</param>
    /// <param name="followsKey">Whether other labels come before it.</param>
    /// <param name="others">The columns after it. A pattern that they share says nothing.</param>
    public static KeyVerdict Leading(Heading heading, Series values, bool followsKey, IEnumerable<Series> others)
    {
        var isSerial = values.IsWhole && values.IsDistinct;
        var isClock = (values.Count >= (heading.StartsWithTime ? 3 : SortedByDesign) && values.IsSorted)
            || (values.Count >= MostlySortedByDesign && values.MostlyRises);
        if (Anywhere(heading, values)
            || (heading.NamesRows && isSerial && (!followsKey || values.IsStrict))
            || (heading.MentionsTime && isClock && (heading.StartsWithTime || values.IsEven))
            || (heading.StartsWithTime && followsKey && values.Cycles)
            || (heading.IsCalendar && values.IsWhole && (followsKey || values.AreYears))
            || (values.Count >= EvenByDesign && values.IsSorted && values.AreMoments && !others.Any(other => other.AreMoments)))
        {
            return KeyVerdict.Sure;
        }

        if ((heading.MentionsTime && isClock)
            || (values.Count >= EvenByDesign && values.IsEven && !others.Any(other => other.IsEven))
            || (values.Count >= SortedByDesign && others.FirstOrDefault() is { } next && values.Groups(next)))
        {
            return KeyVerdict.Likely;
        }

        var alone = !followsKey && values.Count >= SortedByDesign && values.Rises && !others.Any(other => other.IsSorted);
        return !alone ? KeyVerdict.Data : isSerial ? KeyVerdict.Likely : KeyVerdict.Possible;
    }

    /// <summary>For a column in any place.</summary>
    public static bool Anywhere(Heading heading, Series values) =>
        (heading.IsCode && values.IsWhole) || (heading.MentionsTime && values.AreMoments);

    /// <summary>Whether Falc wrote the column as data. The first release marked that with a decimal mark in the first row alone.</summary>
    public static bool IsMarkedAsData(List<SampleCell> cells) =>
        (cells[0].Text.EndsWith(DataMark, StringComparison.Ordinal)
            && !cells.Skip(1).Any(cell => cell.Text.EndsWith(DataMark, StringComparison.Ordinal)))
        || (cells[0].Text is [.., '.' or ',', '0'] && cells.Skip(1).All(cell => cell.Integer is not null));
}
