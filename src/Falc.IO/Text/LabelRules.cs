namespace Falc.IO.Text;

/// <summary>Tells columns of labels from columns of numbers with a typo.</summary>
internal static class LabelRules
{
    private static readonly string[] IndexNames =
    [
        "", "#", "id", "index", "idx", "unnamed: 0", "row", "rowid", "rownames", "name", "label", "sample",
        "date", "datum", "time", "timestamp", "year",
    ];

    /// <summary>Whether a first column of distinct whole numbers under this heading is taken as labels.</summary>
    public static bool IsIndexName(string heading) => IndexNames.Contains(heading.Trim().ToLowerInvariant());

    /// <summary>The first of consecutive whole numbers, or null for any other cells.</summary>
    public static long? CountsFrom(IEnumerable<SampleCell> cells) =>
        cells.Select((cell, k) => cell.Integer - k).Distinct().Take(2).ToList() is [var start] ? start : null;

    public static bool CountsRows(List<SampleRow> rows) => rows.Count > 1 && CountsFrom(rows.Select(row => row[0])) is 0 or 1;

    /// <summary>The columns that hold no data: those before the first numbers, and those after.</summary>
    public static (List<int> Leading, List<int> Later) FindTextColumns(SampleRow? header, List<SampleRow> body, List<int> columns)
    {
        if (body.FindAll(row => row.Cells.Any(cell => cell.Kind is CellKind.Number or CellKind.Missing)) is { Count: > 0 } withData)
            body = withData;
        var leading = new List<int>();
        var later = new List<int>();
        var pastNumbers = false;
        var cells = new List<SampleCell>();
        foreach (var column in columns)
        {
            cells.Clear();
            foreach (var row in body)
                cells.Add(row[column]);
            if (!pastNumbers && (AreLabels(cells) || (column == 0 && columns.Count > 1 && IsIndex(header, body))))
                leading.Add(column);
            else if (pastNumbers && AreRemarks(cells, header is not null))
                later.Add(column);
            else
                pastNumbers |= cells.Exists(cell => cell.IsText || cell.IsNumber);
        }

        return (leading, later);
    }

    private static bool AreMostlyText(List<SampleCell> cells) =>
        cells.Exists(cell => cell.IsText) && 2 * cells.Count(cell => cell.IsText) > cells.Count(cell => cell.Kind != CellKind.Empty);

    /// <summary>
    /// Labels may be whole numbers here and there. Text that is nearly a number counts only where no true number is near.
    /// </summary>
    private static bool AreLabels(List<SampleCell> cells) =>
        AreMostlyText(cells)
        && (cells[0].IsText || 2 * cells.Count(cell => cell.IsText) >= cells.Count)
        && cells.TrueForAll(cell => !cell.IsNumber || cell.Integer is not null)
        && (cells.Exists(cell => cell is { IsText: true, IsNearNumber: false })
            || (cells.Count > 1 && !cells.Exists(cell => cell.IsNumber)));

    private static bool AreRemarks(List<SampleCell> cells, bool hasHeader) =>
        cells.Count > 1
        && AreMostlyText(cells)
        && !cells.Exists(cell => cell.IsNumber || cell.StartsAsNumber)
        && (hasHeader || cells.TrueForAll(cell => cell.IsText));

    /// <summary>Whether numbers in the first column name the rows: they alone are quoted, or their heading says so.</summary>
    private static bool IsIndex(SampleRow? header, List<SampleRow> body)
    {
        var quoted = body.Exists(row => row[0].Quoted) && body.TrueForAll(row => row[0].IsText || row[0].IsQuotedAsLabel);
        if (quoted && body.Exists(row => row.Cells.Any(cell => cell is { Kind: CellKind.Number or CellKind.Missing, Quoted: false })))
            return true;
        if (header is null || !IsIndexName(header[0].Text))
            return false;
        return header[0].Text.Length == 0
            ? body.TrueForAll(row => row[0].Kind != CellKind.Empty)
            : body.TrueForAll(row => row[0].Integer is not null) && body.DistinctBy(row => row[0].Text).Count() == body.Count;
    }
}
