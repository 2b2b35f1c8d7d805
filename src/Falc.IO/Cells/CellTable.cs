using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.IO.Cells;

/// <summary>Reads the input of a completion, which may be a row,column,value table with any text as IDs.</summary>
internal static class CellTable
{
    private const int WidestGuessed = 8;

    /// <summary>
    /// A table of cells comes back sparse, with its IDs as labels in order of first appearance. Other files read as usual.
    /// </summary>
    public static MatrixData Read(string path, InputLayout layout = InputLayout.Auto, ReadOptions? options = null) =>
        Read(path, new CellLayout(layout), options);

    /// <inheritdoc cref="Read(string, InputLayout, ReadOptions?)"/>
    public static MatrixData Read(string path, CellLayout layout, ReadOptions? options)
    {
        using var source = Source.Open(path, options);
        var isGiven = layout.Lines == InputLayout.Cells || layout.Picks is not null;
        if (layout.Lines == InputLayout.Matrix || source.Format is not (MatrixFormat.Csv or MatrixFormat.Xlsx))
        {
            var data = MatrixFile.Read(source);
            return isGiven && data.Sparse is null
                ? throw source.Error("it is a dense array, and --layout cells is for text files and workbooks.")
                : data;
        }

        var table = TextTable.Open(source);
        var columns = new CellColumns(table, layout.Picks?.Length ?? 3, IsHeader, layout.Picks);
        var isPairs = layout.AllowsPairs && columns.LacksValues;
        if (layout is { AllowsPairs: true, Picks: null } && (isPairs || !columns.HasKnownHeadings))
        {
            // Without numbers to go by, the delimiter is the one that gives every line the same width.
            var words = TextTable.Open(source, byWidth: true);
            var pairs = new CellColumns(words, 2, IsHeader);
            isPairs |= pairs is { Width: 2, HasKnownHeadings: true };
            (table, columns) = isPairs ? (words, pairs) : (table, columns);
        }

        if ((isGiven || isPairs) && !columns.IsUsable)
            throw source.Error($"it has no lines of row, column{(isPairs ? "" : " and value")}. Check --delimiter and --layout.");
        var certain = isGiven || isPairs || table.Delimiter == "::" || columns.HasKnownHeadings
            || (layout.AllowsPairs && columns is { IsUsable: true, Width: 3 } && MayBeCells(table, columns));
        var cells = columns.IsUsable && (certain || MayBeCells(table, columns)) ? ReadCells(table, columns, certain) : null;
        return source.Finish(cells ?? TableReader.Read(table));
    }

    /// <summary>
    /// A header is all words, and none of them comes back as an ID. That sets it apart from a line with a mistyped value.
    /// </summary>
    private static bool IsHeader(SampleRow first, IEnumerable<SampleRow> rest) =>
        !first.HasNumber && first[Math.Clamp(first.Width - 1, 1, 2)] is { IsText: true, IsNearNumber: false }
        && !rest.Any(row => row[0].Text == first[0].Text || row[1].Text == first[1].Text);

    /// <summary>IDs are whole numbers or words and never missing, and they come with one value and at most a few remarks.</summary>
    private static bool MayBeCells(TextTable table, CellColumns columns) =>
        columns.Width <= WidestGuessed && table.Source.Options.LabelColumns is null
        && (columns.Header?[0].Text is not "" || columns.Row > 0)
        && columns.Body.TrueForAll(row => IsId(row[columns.Row]) && IsId(row[columns.Column]) && !row[columns.Value].IsText)
        && !(columns.Body.Exists(row => row[columns.Column].IsNearNumber) && columns.Body.Count(row => row[columns.Column].IsText) == 1);

    private static bool IsId(SampleCell cell) => cell.IsText || CellColumns.IsWhole(cell) || (cell.Quoted && cell.IsNumber);

    /// <summary>Null where the whole table turns out to be a matrix.</summary>
    private static MatrixData? ReadCells(TextTable table, CellColumns columns, bool certain)
    {
        var source = table.Source;
        var room = Math.Min(table.Text.Lines, (source.Stream.Length / 4) + 1);
        source.RequireSparse(0, 0, room);
        var rowIds = new IdList();
        var columnIds = new IdList();
        var rows = new int[room];
        var cols = new int[room];
        var values = new double[room];
        var count = 0;
        var gaps = 0;
        var parser = new CellParser(table, columns.Body[0].Line, columns.Value < 0 ? [] : [columns.Value]);
        columns.ForEachLine(record =>
        {
            if (count == room)
                throw source.Error("it changed while it was read.");
            rows[count] = rowIds.IndexOf(columns.Id(record, columns.Row));
            cols[count] = columnIds.IndexOf(columns.Id(record, columns.Column));
            values[count] = columns.Value < 0 ? 1 : parser.Parse(record, columns.Value, ", or --header yes if this line is a header");
            (count, gaps) = double.IsNaN(values[count]) ? (count, gaps + 1) : (count + 1, gaps);
        });

        var cells = new SparseMatrix(
            rowIds.Ids.Count, columnIds.Ids.Count, rows.AsMemory(0, count), cols.AsMemory(0, count), values.AsMemory(0, count));
        if (!certain && !AreCells(table, columns, cells, gaps, [.. rowIds.Ids, .. columnIds.Ids]))
            return null;
        source.Note($"one cell in each {table.LineWord}: row ID in column {columns.Row + 1}, column ID in column {columns.Column + 1}, "
            + (columns.Value < 0 ? "no value" : $"value in column {columns.Value + 1}")
            + $"{(columns.Width > (columns.Value < 0 ? 2 : 3) ? ", the rest left out" : "")} (--layout)");
        source.Note(columns.Header is { } header ? $"header in {table.LineWord} {header.Line} (--header)" : "no header (--header)");
        foreach (var note in parser.Notes.Concat(gaps > 0 ? [$"cells without a value, which count as missing: {gaps}"] : []))
            source.Note(note);
        return new MatrixData(cells)
        {
            RowLabels = rowIds.Ids,
            ColumnLabels = columnIds.Ids,
            CornerLabel = columns.Header is null ? null : Labels.Restore(columns.Header[columns.Row].Text),
            HasValues = columns.Value >= 0,
            Dialect = table.Dialect(parser.DecimalMark),
        };
    }

    /// <summary>In a table of cells both IDs repeat and their pairs do not. A matrix that is to be completed has gaps.</summary>
    private static bool AreCells(TextTable table, CellColumns columns, SparseMatrix cells, int gaps, string[] ids)
    {
        var lines = cells.Count + gaps;
        var rowWords = columns.Body.Exists(row => row[columns.Row].IsText);
        var columnWords = columns.Body.Exists(row => row[columns.Column].IsText);
        if (columnWords && columns.Width - columns.Row == 3)
            return true;
        if (rowWords && cells.Rows == lines)
            return false;

        var hasGaps = gaps > 0
            || columns.Body.Exists(row => row.Cells.Take(columns.Width).Any(cell => cell.Kind is CellKind.Empty or CellKind.Missing));
        var wholeNumbers = rowWords || columnWords || ids.All(id => id.All(char.IsAsciiDigit));
        var fits = cells.Rows < lines && cells.Columns < lines && 4L * Repeats(cells) <= cells.Count;
        if (fits && wholeNumbers && !hasGaps && (columns.Width - columns.Row <= 4 || columnWords))
            return true;
        return hasGaps && !fits
            ? false
            : throw table.Source.Error(
                "its lines may be single cells (row, column, value) or the rows of a matrix. Use --layout cells or --layout matrix.");
    }

    private static int Repeats(SparseMatrix cells)
    {
        var keys = new long[cells.Count];
        for (var k = 0; k < keys.Length; k++)
            keys[k] = ((long)cells.RowIndices[k] << 32) + cells.ColumnIndices[k];
        Array.Sort(keys);
        return keys.Where((key, k) => k > 0 && key == keys[k - 1]).Count();
    }
}
