namespace Falc.IO.Text;

/// <summary>Finds a table's titles, header and label columns from its first rows.</summary>
internal sealed class TableLayout
{
    private readonly TextTable _table;
    private readonly ReadOptions _options;
    private readonly List<SampleRow> _rows;
    private readonly HeaderStack? _stack;
    private int _first;
    private int _indexColumns;

    public TableLayout(TextTable table)
    {
        _table = table;
        _options = table.Source.Options;
        _rows = WithoutComments(table);
        if (_rows.Count == 0)
            throw table.Source.Error("it holds no numbers: every line is empty, skipped or a comment.");
        Width = UsualWidth(_rows);
        _stack = _options.HasHeader == false ? null : HeaderStack.Find(_rows, Width);
        _first = _stack is null
            ? Enumerable.Range(0, _rows.Count).FirstOrDefault(index => IsData(_rows[index], index))
            : _rows.IndexOf(_stack.Rows[^1]) + 1;
        _indexColumns = _stack?.IndexColumns ?? 0;
        Header = _options.HasHeader == false ? null : _stack?.Header ?? FindHeader();
        if (_first == _rows.Count)
            throw table.Source.Error("it holds a header and no numbers.");
        if (_stack is null)
            ReclaimData();
        CheckDecimalCommas();
        AlignHeader();
        var kept = table.KeptColumns(Width);
        var roles = _options.LabelColumns is null ? new ColumnRoles(Header, Body, kept, _indexColumns, _options.IsStoredArray) : null;
        var (leading, later) = roles is null ? ([.. kept.Take(_options.LabelColumns!.Value)], []) : (roles.Leading, roles.Later);
        LabelColumns = [.. leading.Count > 0 ? leading : later];
        LaterColumns = [.. later];
        DoubtfulColumns = roles?.Doubtful ?? [];
        IsListOfCells = roles?.IsListOfCells ?? false;
        WordColumns = roles is null
            ? []
            : [.. leading.Where(HoldsFewWords), .. later.Where(column => !Body.Exists(row => row[column].IsNumber))];
        ValueColumns = [.. kept.Except(leading).Except(later)];
        if (ValueColumns.Length == 0 && _rows is [{ Width: > 1, HasNumber: false }])
            throw table.Source.Error("it holds a header and no numbers.");
        if (ValueColumns.Length == 0)
        {
            throw table.Error(_rows[_first].Line, 0, $"{MatrixFormatException.Quote(_rows[_first][0].Text)} is not a number, "
                + "and no column holds numbers. "
                + "If the cells were not told apart, use --delimiter; otherwise see --labels.");
        }

        FirstLine = _rows[_first].Line;
    }

    /// <summary>The number of cells in each row.</summary>
    public int Width { get; private set; }

    public SampleRow? Header { get; private set; }

    public int[] LabelColumns { get; }

    /// <summary>Columns of words, IDs or times after the first values. They label the rows where no earlier column does.</summary>
    public int[] LaterColumns { get; }

    /// <summary>Columns of numbers that may be labels or data.</summary>
    public IReadOnlyList<int> DoubtfulColumns { get; }

    /// <summary>Columns that were set aside for their words, so that a number further down shows them to be data with gaps.</summary>
    public int[] WordColumns { get; }

    /// <summary>Whether the values are two codes and one measurement.</summary>
    public bool IsListOfCells { get; }

    /// <summary>The line of the header's last row.</summary>
    public long? LastHeaderLine => _stack?.Rows[^1].Line ?? Header?.Line;

    public int[] ValueColumns { get; }

    /// <summary>The line at which the data starts.</summary>
    public long FirstLine { get; }

    /// <summary>The lines before the data that are neither header nor comment.</summary>
    public IEnumerable<SampleRow> Titles => _rows.Take(_first).Where(row => !(row.Line >= Header?.Line && row.Line <= LastHeaderLine));

    private List<SampleRow> Body => _rows[_first..];

    /// <summary>The most frequent width among the rows that hold numbers; of equally frequent ones, the widest.</summary>
    public static int UsualWidth(List<SampleRow> rows) =>
        (rows.Exists(row => row.HasNumber) ? rows.Where(row => row.HasNumber) : rows)
        .CountBy(row => row.Width).MaxBy(width => (width.Value, width.Key)).Key;

    private static bool StartsWithText(SampleRow row) => row.Cells.FirstOrDefault(cell => cell.Kind != CellKind.Empty).IsText;

    /// <summary>In a table whose rows start with words, a full row that starts like a comment is data.</summary>
    private static List<SampleRow> WithoutComments(TextTable table)
    {
        var plain = table.Sample.Where(row => !row.IsComment).ToList();
        var marked = table.Sample.Where(row => row.IsComment && row.Cells.Skip(1).Any(cell => cell.IsNumber)
            && !row.Cells.Skip(1).Any(cell => cell.IsText) && LabelRules.IsLabelDespiteMark(row[0].Text, table.Delimiter)).ToList();
        var data = plain.FindAll(row => row.HasNumber);
        if (marked.Count == 0 || (data.Count > 0 ? !data[^1][0].IsText : marked.Count < 2))
            return plain;
        var width = UsualWidth(data.Count > 0 ? data : marked);
        return [.. plain.Concat(marked.Where(row => row.Width == width)).OrderBy(row => row.Line)];
    }

    /// <summary>A sensor that is off for the whole sample shows one or two words, such as ERR.</summary>
    private bool HoldsFewWords(int column) =>
        Body is { Count: > 2 } body && !body.Exists(row => row[column].IsNumber || row[column].IsDate)
        && body.DistinctBy(row => row[column].Text).Count() <= 2;

    private bool IsData(SampleRow row, int index)
    {
        var numbers = row.Cells.Count(cell => cell.IsNumber);
        var texts = row.Cells.Count(cell => cell.IsText);
        var isAllOff = row.Width == Width && row.Cells.Skip(1).Any(cell => cell.IsPlaceholder)
            && row.Cells.Skip(1).All(cell => cell.IsPlaceholder || !cell.IsText) && (row[0].IsDate || row[0].IsNumber);
        if (texts == 0 || isAllOff)
            return true;
        if (numbers == 0)
            return row.Width >= Width && row[row.Width - 1].Kind == CellKind.Missing && texts == 1;
        if (row.Width != Width && StartsWithText(row))
            return false;

        // "Rate,100,," or "Run 7" above a header or a gap is a remark, though it is as wide as the table.
        var next = _rows.Skip(index + 1).Take(20).FirstOrDefault(other => !StartsWithText(other) || other.Filled > 2 || !other.HasNumber);
        var remark = row.Filled < Width || _table.Delimiter == RecordReader.Blanks;
        return !(StartsWithText(row) && remark && next is not null && next != _rows[^1]
            && ((!next.HasNumber && next.Filled >= Math.Max(2, Width - 1) && next.Cells.Count(cell => cell.IsText) > 1)
                || (_table.Delimiter == RecordReader.Blanks && next.FollowsBlank && !StartsWithText(next))));
    }

    private SampleRow? FindHeader()
    {
        var above = _rows[.._first];
        var named = above.FindAll(row => !row.HasNumber && FitsAsHeader(row));
        if (named.Count > 1 && named[^1].Cells.Skip(1).All(cell => cell.Text is "" or ['(' or '[' or '-', ..]))
            named.RemoveAt(named.Count - 1);
        var first = new FirstRow(_table, _rows[_first], _rows[(_first + 1)..], Width);
        if (named.Count > 0 && !first.IsQuotedAboveBareNumbers)
        {
            if (named[^1].Cells is [{ IsNearNumber: true, Quoted: false } lone] && _options.HasHeader is null)
            {
                throw _table.Error(
                    named[^1].Line, 0, $"{MatrixFormatException.Quote(lone.Text)} is not a number. If it is a header, use --header yes.");
            }

            return named[^1];
        }

        if (_options.HasHeader != true && !first.HoldsHeadings())
            return HeaderInComment();
        var isPivot = first.IsPivot
            || (_rows[_first][0].IsWord && _rows[_first].Cells.Skip(1).All(cell => cell is { IsNumber: true, Quoted: false }));
        _indexColumns = isPivot && _rows[_first].Width == Width && Width > 1 ? 1 : 0;
        return _rows[_first++];
    }

    /// <summary>NumPy writes its header as a comment: one word for each column.</summary>
    private SampleRow? HeaderInComment()
    {
        var comment = _table.Sample.LastOrDefault(row => row.Line < _rows[_first].Line);
        if (comment is not { IsComment: true, Width: > 1 } || comment.Width != Width || _table.Delimiter == RecordReader.Blanks)
            return null;
        SampleCell[] cells = [comment[0] with { Text = comment[0].Text.TrimStart('#', '%', '/', ' ') }, .. comment.Cells[1..]];
        return cells.All(cell => cell.IsText && cell.Text.Count(char.IsWhiteSpace) < (Width > 2 ? 4 : 1))
            ? comment with { Cells = cells }
            : null;
    }

    private bool FitsAsHeader(SampleRow row)
    {
        var used = _rows.Skip(_first).Max(other => other.Filled);
        return (row.Filled > 1 && 2 * row.Filled >= used && row.Width >= Width - 1 && !row.Cells.Skip(Width).Any(cell => cell.IsText))
            || (row.Width == Width && (used == 1 || (used == 2 && row[0].Kind == CellKind.Empty)))
            || (row.Width == Width && row.Cells.All(cell => cell.Quoted))
            || (row is { Width: 1, Cells: [{ Quoted: true }] } && Width == 2 && _rows[_first][0].Quoted);
    }

    /// <summary>
    /// Counts as data what only looked like a title, such as a first row that lost a cell, so that it is read or refused.
    /// </summary>
    private void ReclaimData()
    {
        if (Titles.LastOrDefault() is { } last && last == _rows[_first - 1] && !_rows[_first].FollowsBlank)
        {
            var labelled = StartsWithText(_rows[_first]);
            var isShort = last.HasNumber && (Header is not null || labelled);
            var isOnlyALabel = last.Filled == 1 && last.Width == Width && Header is not null && labelled;
            if (isShort || isOnlyALabel || (_options.HasHeader == false && FitsAsHeader(last)))
                _first--;
        }

        _first = _rows.Take(_first).TakeWhile(row => Header is null || row.Line <= Header.Line || !row.HasNumber).Count();
    }

    /// <summary>One column with decimal commas also reads as two columns of whole numbers.</summary>
    private void CheckDecimalCommas()
    {
        if (_table.Delimiter != "," || Width != 2 || Header?.Width == 2 || _options is not { Delimiter: null, DecimalMark: null })
            return;
        var body = Body;
        var fits =
            body.TrueForAll(row => row[0] is { Integer: not null, Quoted: false } && row.Width <= 2 && row[1].Text.All(char.IsAsciiDigit));
        var underOneName = _first > 0 && _rows[_first - 1].Width == 1 && !body[0].FollowsBlank;
        if (fits && (underOneName || body.Exists(row => row.Width == 1 || row[1].Text is ['0', _, ..] || row[0].Text == "-0")))
        {
            throw _table.Source.Error($"line {body[0].Line}: the commas may be decimal marks in one column, or separate two columns. "
                + "Use --decimal comma or --delimiter comma.");
        }
    }

    /// <summary>A header that is one cell short either lacks a heading for the row names, or the rows end in a delimiter.</summary>
    private void AlignHeader()
    {
        if (Header is null || Header.Width != Width - 1)
            return;
        if (Body.TrueForAll(row => row[Width - 1].Kind == CellKind.Empty))
        {
            Width--;
        }
        else if (_options.LabelColumns > 0 || Body.TrueForAll(row => row[0].IsText || row[0].Quoted) || LabelRules.CountsRows(Body))
        {
            Header = Header with { Cells = [new SampleCell("", CellKind.Empty, false), .. Header.Cells] };
        }
        else
        {
            throw _table.Source.Error($"{_table.LineWord} {Header.Line} has {Header.Width} labels for {Width} columns. "
                + "Use --labels 1 if the first column names the rows, or --skip-rows.");
        }
    }
}
