using Falc.IO.Spread;
using Falc.IO.Text;
using Falc.Spread;

namespace Falc.IO.Cells;

/// <summary>The lines of a table, read as single cells.</summary>
internal sealed class CellListing
{
    private readonly TextTable _table;
    private readonly CellColumns _columns;
    private readonly CellParser _parser;
    private readonly List<string> _rowIds;
    private readonly List<string> _columnIds;
    private readonly SparseMatrix _cells;
    private readonly Slice? _slice;

    public CellListing(TextTable table, CellColumns columns)
    {
        var source = table.Source;
        var room = Math.Min(table.Text.Lines, (source.Stream.Length / 4) + 1);
        source.RequireSparse(0, 0, room);
        _table = table;
        _columns = columns;
        _parser = new CellParser(table, columns.Body[0].Line, columns.Value < 0 ? [] : [columns.Value]);
        var (rowIds, columnIds) = (new IdList(), new IdList());
        var rows = new int[room];
        var cols = new int[room];
        var values = new double[room];
        var count = 0;
        var lines = 0;
        columns.ForEachLine(record =>
        {
            if (lines++ == room)
                throw source.Error("it changed while it was read.");
            rows[count] = rowIds.IndexOf(columns.Id(record, columns.Row));
            cols[count] = columnIds.IndexOf(columns.Id(record, columns.Column));
            values[count] = columns.Value < 0 ? 1 : _parser.Parse(record, columns.Value, ", or --header yes if this line is a header");
            count += double.IsNaN(values[count]) ? 0 : 1;
        });
        var team = source.Team;
        (Count, Gaps) = ((long)team.Sum(count), (long)team.Sum(lines - count));
        _rowIds = team.IsSpread ? CellExchange.JoinIds(team, rowIds.Ids, rows.AsSpan(0, count)) : rowIds.Ids;
        _columnIds = team.IsSpread ? CellExchange.JoinIds(team, columnIds.Ids, cols.AsSpan(0, count)) : columnIds.Ids;
        _cells = new SparseMatrix(Rows, Columns, rows.AsMemory(0, count), cols.AsMemory(0, count), values.AsMemory(0, count));
        if (team.IsSpread)
            (_cells, _slice) = CellExchange.Distribute(source, _cells);
    }

    public int Rows => _rowIds.Count;

    public int Columns => _columnIds.Count;

    /// <summary>The lines with a value, and those without.</summary>
    public long Count { get; }

    public long Gaps { get; }

    public IEnumerable<string> Ids => _rowIds.Concat(_columnIds);

    /// <summary>How many lines name a cell that an earlier one named.</summary>
    public long Repeats()
    {
        var keys = new long[_cells.Count];
        for (var k = 0; k < keys.Length; k++)
            keys[k] = ((long)_cells.RowIndices[k] << 32) + _cells.ColumnIndices[k];
        Array.Sort(keys);
        return (long)_table.Source.Team.Sum(keys.Where((key, k) => k > 0 && key == keys[k - 1]).Count());
    }

    /// <summary>Settles on this reading, and says so.</summary>
    public MatrixData ToData(bool isTransposed = false)
    {
        var (row, column) = isTransposed ? (_columns.Column, _columns.Row) : (_columns.Row, _columns.Column);
        var (rowIds, columnIds) = isTransposed ? (_columnIds, _rowIds) : (_rowIds, _columnIds);
        var cells = isTransposed ? _cells.Transpose() : _cells;
        Note(row, column);
        var data = new MatrixData(cells)
        {
            CornerLabel = _columns.Header is null ? null : Labels.Restore(_columns.Header[row].Text),
            HasValues = _columns.Value >= 0,
            Dialect = _table.Dialect(_parser.DecimalMark),
        };
        return _slice is null
            ? data with { RowLabels = rowIds, ColumnLabels = columnIds }
            : data.AsPartOf(isTransposed ? _slice.Transposed() : _slice, rowIds, columnIds);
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
        foreach (var note in _parser.Notes().Concat(Gaps > 0 ? [$"cells without a value, which count as missing: {Gaps}"] : []))
            source.Note(note);
        if (header is not null && value >= 0 && _columns is { IsValueNamed: false, OtherValues: [var other, ..] })
            source.Warn($"the values are taken from {Name(value)}. For another, such as {Name(other)}, use --cells.");

        string Name(int place) => LayoutNotes.Columns(header, place);
    }
}
