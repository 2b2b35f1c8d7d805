using Falc.IO.Spread;

namespace Falc.IO.Text;

/// <summary>Reads a table of numbers, with its labels, straight into the final matrix.</summary>
internal sealed class TableReader
{
    private const string ColumnAdvice = "--labels or --skip-columns if this column is not data";
    private readonly TextTable _table;
    private readonly TableLayout _layout;
    private readonly CellParser _parser;
    private readonly List<string> _rowLabels = [];
    private readonly double[] _cells;
    private readonly bool[] _written;

    // Columns start this far apart until the number of rows is known.
    private readonly int _capacity;
    private int _rows;

    private TableReader(TextTable table)
    {
        _table = table;
        _layout = new TableLayout(table);
        Slices.RefuseIfSpread(
            table.Source, "a table of rows", "Rewrite it as .npy with 'falc convert', or add --layout cells if each line is one cell.");
        _parser = new CellParser(table, _layout.FirstLine, _layout.ValueColumns);
        var capacity = Math.Min(table.Text.Lines - _layout.FirstLine + 1, (table.Source.Stream.Length / _layout.Width) + 1);
        table.Source.RequireDense(capacity, _layout.ValueColumns.Length);
        _capacity = (int)capacity;
        _cells = GC.AllocateUninitializedArray<double>(_capacity * _layout.ValueColumns.Length);
        _written = [.. _layout.ValueColumns.Select(column => _layout.Header?[column].Text.Length > 0)];
    }

    public static MatrixData Read(TextTable table) => EmptyTable.TryRead(table) ?? new TableReader(table).Read();

    private MatrixData Read()
    {
        LayoutNotes.Write(_table, _layout);
        ReadRows();
        foreach (var note in _parser.Notes())
            _table.Source.Note(note);

        // Columns at the edges that have neither a heading nor a cell come from stray delimiters.
        var first = Array.IndexOf(_written, true);
        var last = Array.LastIndexOf(_written, true);
        if (first < 0 || _rows == 0)
            throw _table.Source.Error("it holds no numbers.");
        var columns = _layout.ValueColumns[first..(last + 1)];
        if (columns.Length < _written.Length)
            _table.Source.Note($"{LayoutNotes.Count(_written.Length - columns.Length, "empty column")} at the edge left out");
        for (var k = 0; k < columns.Length; k++)
            _cells.AsSpan((first + k) * _capacity, _rows).CopyTo(_cells.AsSpan(k * _rows));

        var header = _layout.Header;
        var labelled = _layout.LabelColumns.Length > 0;
        var data = new MatrixData(Matrix.Wrap(_cells.AsMemory(0, _rows * columns.Length), _rows, columns.Length))
        {
            RowLabels = labelled ? _rowLabels : null,
            ColumnLabels = header is null ? null : [.. columns.Select(column => Labels.Restore(header[column].Text))],
            CornerLabel = labelled && header is not null ? JoinLabels(column => header[column].Text) : null,
            Dialect = _table.Dialect(_parser.DecimalMark),
        };
        return Totals.Remove(_table.Source, data);
    }

    private void ReadRows()
    {
        var hollow = HollowRowAbove();
        var record = _table.OpenReader(firstLine: _layout.FirstLine);
        var blanks = 0L;
        var innerBlanks = 0L;
        var comments = 0L;
        MatrixFormatException? footer = null;
        while (record.Read())
        {
            if (record.IsBlank)
            {
                blanks++;
                hollow ??= IsHollow(record) ? record.Line : null;
            }
            else if (record.StartsAsComment && !IsDataDespiteMark(record))
            {
                comments++;
            }
            else if (blanks > 0 && _rows > 0 && IsRemark(record))
            {
                if (footer is null)
                    _table.Source.Note($"the text from {_table.LineWord} {record.Line} on is left out");
                footer ??= _table.Error(
                    record.Line, 0, $"{MatrixFormatException.Quote(record.Text(0))} interrupts the table. Remove it, or use --skip-rows.");
            }
            else
            {
                ReadRow(footer is null ? record : throw footer);
                innerBlanks = innerBlanks + blanks;
                blanks = 0;
            }
        }

        const string Cure = "write NaN to keep a row of missing cells";
        if (hollow is { } line && footer is null)
            _table.Source.Warn($"{_table.LineWord} {line} has only empty cells. Such rows are left out; {Cure}.");
        else if (innerBlanks > 0 && _layout.Width == 1)
            _table.Source.Warn($"{LayoutNotes.Count(innerBlanks, "empty row")} inside the column left out; {Cure}.");
        else if (innerBlanks > 0)
            _table.Source.Note($"{LayoutNotes.Count(innerBlanks, "empty row")} inside the table left out; {Cure}");
        if (comments > 0)
            _table.Source.Note($"{LayoutNotes.Count(comments, "comment line")} left out");
    }

    /// <summary>Without labels, a line of nothing but delimiters may be spacing, or a row in which every cell is missing.</summary>
    private bool IsHollow(RecordReader blank) => _layout.LabelColumns.Length == 0 && blank.Count == _layout.Width && blank.Count > 1;

    private long? HollowRowAbove()
    {
        var record = _table.OpenReader(firstLine: _layout.FirstLine - 1);
        var followsTitle = _layout.Header is null && _layout.Titles.Any();
        return !followsTitle && record.Read() && record.IsBlank && IsHollow(record) ? record.Line : null;
    }

    private void ReadRow(RecordReader record)
    {
        var width = record.Count;
        while (width > _layout.Width && record[width - 1].IsEmpty)
            width--;
        if (width != _layout.Width)
        {
            throw _table.Source.Error(
                $"{_table.LineWord} {record.Line} has {LayoutNotes.Count(width, "cell")}, and the table has {_layout.Width} in a row. "
                + "Write missing cells as NaN, or check --delimiter, --decimal and --skip-rows.");
        }

        if (_rows == _capacity)
            throw _table.Source.Error("it changed while it was read.");
        var columns = _layout.ValueColumns;
        var advice = _rows == 0 && _layout.Header is null
            ? ", --header yes if this row holds labels, or " + ColumnAdvice
            : ", or " + ColumnAdvice;
        for (var k = 0; k < columns.Length; k++)
        {
            _cells[(k * _capacity) + _rows] = _parser.Parse(record, columns[k], advice);
            _written[k] = _written[k] || !record[columns[k]].IsEmpty;
        }

        foreach (var column in _layout.WordColumns)
        {
            if (KindOf(record, column) == CellKind.Number)
            {
                throw _table.Error(
                    record.Line, column, "this number follows words in its column. Name those with --missing, or use --skip-columns.");
            }
        }

        if (_layout.LabelColumns.Length > 0)
            _rowLabels.Add(JoinLabels(record.Text));
        _rows++;
    }

    /// <summary>
    /// Whether a line that starts like a comment is a row that starts with #N/A, or with a label such as #1 or "% change".
    /// </summary>
    private bool IsDataDespiteMark(RecordReader record) =>
        _table.Marks.Contains(record[0])
        || (_layout.LabelColumns is [0, ..]
            && record.Count == _layout.Width && LabelRules.IsLabelDespiteMark(record.Text(0), _table.Delimiter)
            && _layout.ValueColumns.Any(column => KindOf(record, column) == CellKind.Number));

    /// <summary>Whether a line holds words and no data, as a note under a table does.</summary>
    private bool IsRemark(RecordReader record) =>
        KindOf(record, 0) == CellKind.Text
        && !new SampleCell(record.Text(0), CellKind.Text, false).IsNearNumber
        && (_layout.Width == 1 ? record[0].Contains((byte)' ')
            : (record.Count != _layout.Width && (_table.Delimiter == RecordReader.Blanks || record[0].Contains((byte)' ')))
                || Enumerable.Range(1, record.Count - 1).All(column => KindOf(record, column) is CellKind.Empty or CellKind.Text));

    private CellKind KindOf(RecordReader record, int column) => SampleCell.KindOf(record[column], _table.Marks);

    private string JoinLabels(Func<int, string> text) => _layout.LabelColumns is [var only]
        ? Labels.Restore(text(only))
        : string.Join(Labels.Joint, _layout.LabelColumns.Select(column => Labels.Restore(text(column))).Where(label => label.Length > 0));
}
