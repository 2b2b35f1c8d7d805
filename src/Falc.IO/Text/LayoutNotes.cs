namespace Falc.IO.Text;

/// <summary>Tells the user how a table was understood, and where it might be understood otherwise.</summary>
internal static class LayoutNotes
{
    private const int ColumnsListed = 10;

    public static void Write(TextTable table, TableLayout layout)
    {
        var source = table.Source;
        var header = layout.Header;
        if (layout.Titles.ToList() is [var title, ..] titles)
        {
            var text = string.Join(' ', title.Cells.Select(cell => cell.Text)).Trim();
            source.Note($"{Count(titles.Count, "title line")} left out, "
                + $"from {MatrixFormatException.Quote(text)} in {table.LineWord} {title.Line}");
        }

        source.Note(header is null ? "no header (--header)"
            : layout.LastHeaderLine == header.Line ? $"column labels in {table.LineWord} {header.Line} (--header)"
            : $"column labels and units in {table.LineWord}s {header.Line} to {layout.LastHeaderLine} (--header)");
        if (layout.LabelColumns.Length > 0)
            source.Note($"row labels in {Columns(header, layout.LabelColumns)} (--labels)");
        if (layout.LaterColumns.Except(layout.LabelColumns).ToArray() is [_, ..] remarks)
            source.Note($"the words, IDs or times in {Columns(header, remarks)} are left out (--labels)");
        if (layout.IsListOfCells)
            source.Warn("its two columns of IDs are read as data. If each line is one cell of a matrix, use --layout cells.");
        foreach (var column in layout.DoubtfulColumns)
        {
            var before = layout.LabelColumns.Count(label => label < column);
            source.Warn($"{Columns(header, column)} runs as a time or an ID does. " + (layout.LabelColumns.Contains(column)
                ? $"It is read as row labels. If it is data, use --labels {before}."
                : $"It is read as data. If it names the rows, use --labels {before + 1}."));
        }
    }

    /// <summary>Such as "column 1 ('date') and 2 ('site')".</summary>
    public static string Columns(SampleRow? header, params int[] columns) => "column "
        + string.Join(" and ", columns.Take(ColumnsListed).Select(column =>
            header?[column].Text is { Length: > 0 } heading ? $"{column + 1} ({MatrixFormatException.Quote(heading)})" : $"{column + 1}"))
        + (columns.Length > ColumnsListed ? " and more" : "");

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
