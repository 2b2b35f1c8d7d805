namespace Falc.IO.Text;

/// <summary>Small tests for labels that do not look like any.</summary>
internal static class LabelRules
{
    /// <summary>The first of consecutive whole numbers, or null for any other cells.</summary>
    public static long? CountsFrom(IEnumerable<SampleCell> cells) =>
        cells.Select((cell, k) => cell.Integer - k).Distinct().Take(2).ToList() is [var start] ? start : null;

    public static bool CountsRows(List<SampleRow> rows) => rows.Count > 1 && CountsFrom(rows.Select(row => row[0])) is 0 or 1;

    /// <summary>
    /// Whether the start of a line of numbers is a label, such as #1 or "% change". A mark before a date or a number, or one that
    /// stands alone between spaces, makes a comment.
    /// </summary>
    public static bool IsLabelDespiteMark(string start, string delimiter)
    {
        var rest = start.TrimStart('#', '%', '/', '`');
        var cell = new SampleCell(rest.Trim(), SampleCell.KindOf(System.Text.Encoding.UTF8.GetBytes(rest), MissingMarks.Usual), false);
        return !start.StartsWith("//", StringComparison.Ordinal) && !cell.IsDate && !rest.EndsWith(':')
            && (rest.Length == 0 ? delimiter != RecordReader.Blanks : cell.IsText || (rest[0] != ' ' && cell.Integer is not null));
    }
}
