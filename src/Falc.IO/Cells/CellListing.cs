using Falc.IO.Text;

namespace Falc.IO.Cells;

/// <summary>The lines of a table, read as single cells.</summary>
internal sealed class CellListing
{
    private readonly TextTable _table;
    private readonly CellColumns _columns;
    private readonly CellParser _parser;
    private readonly IdList _rowIds = new();
    private readonly IdList _columnIds = new();

    public CellListing(TextTable table, CellColumns columns)
    {
        var source = table.Source;
        var room = Math.Min(table.Text.Lines, (source.Stream.Length / 4) + 1);
        source.RequireSparse(0, 0, room);
        _table = table;
        _columns = columns;
        _parser = new CellParser(table, columns.Body[0].Line, columns.Value < 0 ? [] : [columns.Value]);
        var rows = new int[room];
        var cols = new int[room];
        var values = new double[room];
        var count = 0;
        var lines = 0;
        columns.ForEachLine(record =>
        {
            if (lines++ == room)
                throw source.Error("it changed while it was read.");
            rows[count] = _rowIds.IndexOf(columns.Id(record, columns.Row));
            cols[count] = _columnIds.IndexOf(columns.Id(record, columns.Column));
            values[count] = columns.Value < 0 ? 1 : _parser.Parse(record, columns.Value, ", or --header yes if this line is a header");
            count += double.IsNaN(values[count]) ? 0 : 1;
        });
        Gaps = lines - count;
        Cells = new SparseMatrix(
            _rowIds.Ids.Count, _columnIds.Ids.Count, rows.AsMemory(0, count), cols.AsMemory(0, count), values.AsMemory(0, count));
    }

    public SparseMatrix Cells { get; }

    /// <summary>The lines without a value.</summary>
    public int Gaps { get; }

    public IEnumerable<string> Ids => _rowIds.Ids.Concat(_columnIds.Ids);

    /// <summary>How many lines name a cell that an earlier one named.</summary>
    public int Repeats()
    {
        var keys = new long[Cells.Count];
        for (var k = 0; k < keys.Length; k++)
            keys[k] = ((long)Cells.RowIndices[k] << 32) + Cells.ColumnIndices[k];
        Array.Sort(keys);
        return keys.Where((key, k) => k > 0 && key == keys[k - 1]).Count();
    }

    /// <summary>Settles on this reading, and says so.</summary>
    public MatrixData ToData(bool isTransposed = false)
    {
        var (row, column) = isTransposed ? (_columns.Column, _columns.Row) : (_columns.Row, _columns.Column);
        var cells = isTransposed
            ? new SparseMatrix(Cells.Columns, Cells.Rows, Cells.ColumnIndices.ToArray(), Cells.RowIndices.ToArray(), Cells.Values.ToArray())
            : Cells;
        Note(row, column);
        return new MatrixData(cells)
        {
            RowLabels = (isTransposed ? _columnIds : _rowIds).Ids,
            ColumnLabels = (isTransposed ? _rowIds : _columnIds).Ids,
            CornerLabel = _columns.Header is null ? null : Labels.Restore(_columns.Header[row].Text),
            HasValues = _columns.Value >= 0,
            Dialect = _table.Dialect(_parser.DecimalMark),
        };
    }

    private void Note(int row, int column)
    {
        var source = _table.Source;
        var header = _columns.Header;
        var value = _columns.Value;
        source.Note($"one cell in each {_table.LineWord}: row ID in {Name(row)}, column ID in {Name(column)}, "
            + (value < 0 ? "no value" : $"value in {Name(value)}")
            + $"{(_columns.Width > (value < 0 ? 2 : 3) ? ", the rest left out" : "")} (--layout, --cells)");
        source.Note(header is null ? "no header (--header)" : $"header in {_table.LineWord} {header.Line} (--header)");
        foreach (var note in _parser.Notes.Concat(Gaps > 0 ? [$"cells without a value, which count as missing: {Gaps}"] : []))
            source.Note(note);
        if (header is not null && value >= 0 && _columns is { IsValueNamed: false, OtherValues: [var other, ..] })
            source.Warn($"the values are taken from {Name(value)}. For another, such as {Name(other)}, use --cells.");

        string Name(int place) => LayoutNotes.Columns(header, place);
    }
}
