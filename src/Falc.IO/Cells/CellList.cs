using System.Text;
using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.IO.Cells;

/// <summary>The cells that a user asks for, in the order of their file.</summary>
internal sealed class CellList
{
    private readonly List<int> _rows = [];
    private readonly List<int> _columns = [];
    private readonly Axis _rowAxis;
    private readonly Axis _columnAxis;

    private CellList(MatrixData data)
    {
        _rowAxis = new Axis(data.RowLabels, data.Rows);
        _columnAxis = new Axis(data.ColumnLabels, data.Columns);
    }

    public int Count => _rows.Count;

    /// <summary>The number of cells with an ID that the data lacks.</summary>
    public int UnknownCount => _rows.Zip(_columns).Count(cell => cell.First < 0 || cell.Second < 0);

    /// <summary>
    /// Reads lines of row and column; further columns are left out. An axis with labels is addressed by them, and one without by numbers
    /// counted from 1. A sparse matrix file asks for the cells that it lists.
    /// </summary>
    public static CellList Read(string path, MatrixData data, ReadOptions? options = null)
    {
        using var source = Source.Open(path, options);
        var list = new CellList(data);
        if (source.Format is MatrixFormat.Csv or MatrixFormat.Xlsx or MatrixFormat.Parquet)
        {
            list.ReadLines(TextTable.Open(source, byWidth: true));
            return list;
        }

        if (MatrixFile.Read(source).Sparse is not { } cells || cells.Rows > data.Rows || cells.Columns > data.Columns)
            throw source.Error($"it is neither a table of row,column nor a sparse matrix that fits the {data.Rows}×{data.Columns} data.");
        list._rows.AddRange(cells.RowIndices);
        list._columns.AddRange(cells.ColumnIndices);
        return list;
    }

    /// <summary>The row of a cell, from 0, or -1 where the data lacks its ID.</summary>
    public int Row(int cell) => Math.Max(_rows[cell], -1);

    /// <summary>The column of a cell, from 0, or -1 where the data lacks its ID.</summary>
    public int Column(int cell) => Math.Max(_columns[cell], -1);

    /// <summary>The cells' rows as the user named them, ready to be written.</summary>
    public TableColumn RowIds(string heading) => _rowAxis.Ids(heading, _rows);

    /// <summary>The cells' columns as the user named them, ready to be written.</summary>
    public TableColumn ColumnIds(string heading) => _columnAxis.Ids(heading, _columns);

    private void ReadLines(TextTable table)
    {
        var columns = new CellColumns(table, 2, (first, _) =>
            (first[0].IsText || first[0].Text.Length == 0) && first[1].IsText && !first.HasNumber && !_rowAxis.Has(first[0].Text)
                && !_columnAxis.Has(first[1].Text));
        if (!columns.IsUsable)
            throw table.Source.Error("it has no lines of row and column. If its only line is not a header, use --header no.");
        columns.ForEachLine(record =>
        {
            _rows.Add(_rowAxis.Find(table, columns, record, columns.Row));
            _columns.Add(_columnAxis.Find(table, columns, record, columns.Column));
        });
    }

    /// <summary>Looks up the IDs of one axis. The k-th unknown one gets the index ~k.</summary>
    private sealed class Axis
    {
        private const int Repeated = int.MaxValue;
        private readonly IReadOnlyList<string>? _labels;
        private readonly int _length;
        private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
        private readonly List<string> _unknown = [];

        public Axis(IReadOnlyList<string>? labels, int length)
        {
            _labels = labels;
            _length = length;
            foreach (var (index, label) in (labels ?? []).Index())
                _indices[label] = _indices.ContainsKey(label) ? Repeated : index;
        }

        public bool Has(string id) => _indices.ContainsKey(Labels.Restore(id));

        public int Find(TextTable table, CellColumns columns, RecordReader record, int field)
        {
            var id = Labels.Restore(Encoding.UTF8.GetString(columns.Id(record, field)));
            if (_labels is null)
            {
                return int.TryParse(id, out var number) && number >= 1 && number <= _length
                    ? number - 1
                    : throw table.Error(record.Line, field, $"{MatrixFormatException.Quote(id)} is not a number from 1 to {_length}. "
                        + "Without labels, cells count from 1.");
            }

            if (_indices.TryAdd(id, ~_unknown.Count))
                _unknown.Add(id);
            return _indices[id] is not Repeated and var index
                ? index
                : throw table.Error(record.Line, field, $"the data has the label {MatrixFormatException.Quote(id)} more than once.");
        }

        public TableColumn Ids(string heading, List<int> indices) => _labels is null
            ? TableColumn.OfNumbers(heading, cell => indices[cell] + 1)
            : TableColumn.OfText(heading, cell => indices[cell] < 0 ? _unknown[~indices[cell]] : _labels[indices[cell]]);
    }
}
