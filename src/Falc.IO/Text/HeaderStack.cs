namespace Falc.IO.Text;

/// <summary>A header of several rows: levels of headings, units, and pandas' row with the names of the index.</summary>
/// <param name="Header">One heading for each column, on the line of the first row.</param>
/// <param name="Rows">The rows that it was made from.</param>
/// <param name="IndexColumns">How many columns it shows to be labels.</param>
internal sealed record HeaderStack(SampleRow Header, List<SampleRow> Rows, int IndexColumns)
{
    private const int MostRows = 8;
    private const int LongestUnit = 5;

    /// <summary>Null where at most one row heads the numbers.</summary>
    public static HeaderStack? Find(List<SampleRow> rows, int width)
    {
        var start = rows.FindIndex(row => row.Width == width && row.Filled > 1 && 4 * row.Filled >= width);
        if (start < 0)
            return null;
        var top = rows.Skip(start).Take(MostRows + 1).TakeWhile((row, k) => row.Width == width && (k == 0 || !row.FollowsBlank)).ToList();
        var end = 0;
        for (var k = 0; k < top.Count && start + k + 1 < rows.Count; k++)
        {
            var below = rows[(start + k + 1)..];
            var isNamed = IsWordy(top[k], below) || (k > 1 && NamesIndex(top[k], below));
            if (isNamed || (k == Math.Max(end, 1) && SplitsRepeats(top[..k], top[k], below)))
                end = k + 1;
            else if (!MayBeLevel(top[k]))
                break;
        }

        // Above the levels, numbers in a few cells are a remark.
        top = [.. top.Take(end).SkipWhile(row => row.HasNumber && row.Filled < width - 1 && row[0].IsWord && 2 * row.Filled <= width + 1)];
        if (top.Count < 2 || IsAllMissing(top[^1]) || !rows.Skip(start + end).Any(row => row.HasNumber))
            return null;
        var names = top.Count > 2 && NamesIndex(top[^1], rows[(start + end)..]) ? top[^1] : null;
        var cells = Headings(names is null ? top : top[..^1]);
        for (var column = 0; column < names?.Filled; column++)
            cells[column] = names[column];
        var hasNumericLevel = top.Exists(row => row.HasNumber && !IsWordy(row, rows[(start + end)..]));
        return new HeaderStack(top[0] with { Cells = cells }, top, names?.Filled ?? (hasNumericLevel ? 1 : 0));
    }

    /// <summary>Words fill most of the columns that hold numbers further down.</summary>
    private static bool IsWordy(SampleRow row, List<SampleRow> below)
    {
        var above = row.Cells.Where(
            (cell, k) => cell.Kind != CellKind.Empty && below.Exists(other => other[k].IsNumber && (k > 0 || !other[k].Quoted))).ToList();
        var words = above.Count(cell => cell.IsWord || cell.IsDate || (cell.IsText && cell.Text.AsSpan().ContainsAny("/^")));
        return !row[0].IsDate && words > 0 && (!row.HasNumber || (words > 1 && 2 * words >= above.Count))
            && row.Cells.Skip(1).Any(cell => cell.IsText && !cell.IsPlaceholder);
    }

    /// <summary>Words beside gaps that are spelled out make a row of missing cells.</summary>
    private static bool IsAllMissing(SampleRow row) => row.Cells.Skip(1).All(cell => cell.Kind == CellKind.Missing);

    private static bool NamesIndex(SampleRow row, List<SampleRow> below) =>
        row.Filled < row.Width && row.Cells.Take(row.Filled).All(cell => cell.IsWord) && row.Filled > 0
        && below.Exists(other => other.HasNumber);

    /// <summary>Whole numbers under headings that repeat, which make each column's heading its own.</summary>
    private static bool SplitsRepeats(List<SampleRow> levels, SampleRow row, List<SampleRow> below) =>
        MayBeLevel(row) && row.Cells.Skip(1).All(cell => cell.IsNumber) && levels[0][0].Kind == CellKind.Empty
        && (row[0].Kind == CellKind.Empty ? below[0][0].Kind != CellKind.Empty : below[0][0] is { IsNumber: true } or { IsDate: true })
        && (!levels[0].HasNumber || below[0][0].IsText || LabelRules.CountsRows(below))
        && !AreDistinct(Joined(levels)) && AreDistinct(Joined([.. levels, row]));

    private static bool MayBeLevel(SampleRow row) =>
        !row[0].IsNumber && !row[0].IsDate && row.Cells.All(cell => !cell.IsNumber || double.IsInteger(cell.Value));

    private static bool AreDistinct(SampleCell[] cells) =>
        cells.SkipWhile(cell => cell.Kind == CellKind.Empty).ToList() is var named
        && named.TrueForAll(cell => cell.Kind != CellKind.Empty) && named.DistinctBy(cell => cell.Text).Count() == named.Count;

    private static bool AreUnits(SampleRow row) =>
        row.Cells.Skip(1).All(cell => cell.Text is "" or ['(' or '[' or '-', ..])
        || (row.Cells.Count(cell => cell.IsNumber) < 2
            && row.Cells.All(cell => cell.Text.Length <= LongestUnit || cell.Text.Contains('/')));

    /// <summary>The lowest row that tells the columns apart and is not of units; failing that, the levels joined.</summary>
    private static SampleCell[] Headings(List<SampleRow> levels)
    {
        var distinct = levels.FindAll(row => AreDistinct(row.Cells) && 2 * row.Filled > row.Width);
        return distinct.Count == 0 ? Joined(levels) : [.. (distinct.FindLast(row => !AreUnits(row)) ?? distinct[0]).Cells];
    }

    /// <summary>In an upper level, an empty cell belongs to the merged one before it.</summary>
    private static SampleCell[] Joined(List<SampleRow> levels)
    {
        var last = new string[levels.Count];
        return [.. Enumerable.Range(0, levels[0].Width).Select(column =>
        {
            for (var k = 0; k < last.Length; k++)
                last[k] = levels[k][column].Text is "" && column > 1 && k < last.Length - 1 ? last[k] : levels[k][column].Text;
            var text = string.Join(Labels.Joint, last.Where(part => part.Length > 0));
            return new SampleCell(text, text.Length == 0 ? CellKind.Empty : CellKind.Text, Quoted: false);
        })];
    }
}
