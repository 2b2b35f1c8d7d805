using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.IO.Cells;

/// <summary>Reads a matrix, which may come as a row,column,value table with any text as IDs.</summary>
internal static class CellTable
{
    private const int WidestGuessed = 8;

    /// <summary>Fewer whole numbers than this can fill a grid by chance.</summary>
    private const int FewestOnAGrid = 12;

    /// <summary>One line in this many may repeat a cell, as when a clock is put back.</summary>
    private const long RepeatShare = 20;

    /// <summary>
    /// A table of cells comes back sparse, with its IDs as labels in order of first appearance. Other files read as usual.
    /// </summary>
    public static MatrixData Read(string path, InputLayout layout = InputLayout.Auto, ReadOptions? options = null) =>
        Read(path, new CellLayout(layout), options);

    /// <inheritdoc cref="Read(string, InputLayout, ReadOptions?)"/>
    public static MatrixData Read(string path, CellLayout layout, ReadOptions? options)
    {
        using var source = Source.Open(path, options);
        return Read(source, layout);
    }

    /// <inheritdoc cref="Read(string, InputLayout, ReadOptions?)"/>
    public static MatrixData Read(Source source, CellLayout layout)
    {
        var isGiven = layout.Lines == InputLayout.Cells || layout.Picks is not null;
        if (layout.Lines == InputLayout.Matrix || source.Format is not (MatrixFormat.Csv or MatrixFormat.Xlsx or MatrixFormat.Parquet))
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
        if (layout.Lines == InputLayout.UsuallyMatrix && !isGiven)
            return source.Finish(CellsIfPlain(table, columns, certain) ?? TableReader.Read(table));
        if (certain && columns is { IsUsable: true, IsValueNamed: false, Value: >= 0 } && columns.HoldsTimes(columns.Value))
        {
            throw source.Error($"beside its IDs it has only the times in {LayoutNotes.Columns(columns.Header, columns.Value)}. "
                + "If those are the values, name them with --cells. The recommend task needs no values.");
        }

        var listing = columns.IsUsable && (certain || MayBeCells(table, columns)) ? new CellListing(table, columns) : null;
        return source.Finish(
            listing is not null && (certain || AreCells(table, columns, listing)) ? listing.ToData() : TableReader.Read(table));
    }

    /// <summary>For a command that most often gets a matrix. Time runs down the rows, as in a matrix of readings.</summary>
    private static MatrixData? CellsIfPlain(TextTable table, CellColumns columns, bool certain)
    {
        if (columns.LacksValues || table.Source.Options.LabelColumns is not null || !(certain || MayBeCells(table, columns))
            || columns.Body.Exists(row => row[columns.Row].Kind == CellKind.Empty || row[columns.Column].Kind == CellKind.Empty)
            || (!certain && !columns.IsValueNamed && columns.OtherValues.Count > 0)
            || (columns.HoldsTimes(columns.Row) && columns.HoldsTimes(columns.Column)))
        {
            return null;
        }

        CellListing listing;
        try
        {
            listing = new CellListing(table, columns);
        }
        catch (MatrixFormatException) when (!table.Source.Team.IsSpread)
        {
            // What is no sound list of cells is read, or refused, as a matrix.
            return null;
        }

        var lines = listing.Count + listing.Gaps;
        if (Math.Min(listing.Rows, listing.Columns) < 2 || 2 * Math.Max(listing.Rows, listing.Columns) > lines + 1
            || RepeatShare * listing.Repeats() > lines)
        {
            return certain && columns.IsValueNamed ? listing.ToData() : null;
        }

        var hasWords = columns.Body.Exists(row => row[columns.Column].IsText);
        var isGrid = 2.0 * lines >= (double)listing.Rows * listing.Columns && lines >= FewestOnAGrid;
        if (certain || hasWords || (columns.Header is not null && (isGrid || columns.IsValueNamed)))
            return listing.ToData(isTransposed: !certain && columns.HoldsTimes(columns.Column));
        if (lines >= FewestOnAGrid)
        {
            table.Source.Warn(
                "its lines are read as the rows of a matrix. If each is a row's ID, a column's ID and a value, use --layout cells.");
        }

        return null;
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
        && columns.Body.TrueForAll(row => !row[columns.Value].IsText) && HoldsIds(columns, columns.Row) && HoldsIds(columns, columns.Column)
        && !(columns.Body.Exists(row => row[columns.Column].IsNearNumber) && columns.Body.Count(row => row[columns.Column].IsText) == 1);

    /// <summary>Fractions serve only as times that several lines share.</summary>
    private static bool HoldsIds(CellColumns columns, int column)
    {
        var cells = columns.Body.ConvertAll(row => row[column]);
        var other = column == columns.Row ? columns.Column : columns.Row;
        var isTimed = columns.HoldsTimes(column) && columns.Body.DistinctBy(row => row[other].Text).Count() < cells.Count
            && columns.Body.TrueForAll(row => row[other].IsText || CellColumns.IsWhole(row[other]));
        return cells.TrueForAll(cell => cell.IsText || CellColumns.IsWhole(cell) || (cell.IsNumber && (cell.Quoted || isTimed)));
    }

    /// <summary>In a table of cells both IDs repeat and their pairs do not. A matrix that is to be completed has gaps.</summary>
    private static bool AreCells(TextTable table, CellColumns columns, CellListing listing)
    {
        var gaps = listing.Gaps;
        var lines = listing.Count + gaps;
        var rowWords = columns.Body.Exists(row => row[columns.Row].IsText);
        var columnWords = columns.Body.Exists(row => row[columns.Column].IsText);
        if (columnWords && columns.Width - columns.Row == 3)
            return true;
        if (rowWords && listing.Rows == lines)
            return false;

        var hasGaps = gaps > 0
            || columns.Body.Exists(row => row.Cells.Take(columns.Width).Any(cell => cell.Kind is CellKind.Empty or CellKind.Missing));
        var wholeNumbers = rowWords || columnWords || listing.Ids.All(id => id.All(char.IsAsciiDigit))
            || (columns.Header is not null && columns.HoldsTimes(columns.Row));
        var fits = listing.Rows < lines && listing.Columns < lines && 4L * listing.Repeats() <= listing.Count;
        if (fits && wholeNumbers && !hasGaps && (columns.Width - columns.Row <= 4 || columnWords))
            return true;
        return hasGaps && !fits
            ? false
            : throw table.Source.Error(
                "its lines may be single cells (row, column, value) or the rows of a matrix. Use --layout cells or --layout matrix.");
    }
}
