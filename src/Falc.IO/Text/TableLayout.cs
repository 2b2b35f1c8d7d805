namespace Falc.IO.Text;

/// <summary>Finds a table's titles, header and label columns from its first rows.</summary>
internal sealed class TableLayout
{
    private const string HeaderAdvice = "Use --header yes or --header no.";

    private static readonly string[] IndexNames =
    [
        "", "#", "id", "index", "idx", "unnamed: 0", "row", "rowid", "rownames", "name", "label", "sample",
        "date", "datum", "time", "timestamp", "year",
    ];

    private readonly TextTable _table;
    private readonly ReadOptions _options;
    private readonly List<SampleRow> _rows;
    private int _first;

    public TableLayout(TextTable table)
    {
        (_table, _options) = (table, table.Source.Options);
        _rows = [.. table.Sample.Where(row => !row.IsComment)];
        if (_rows.Count == 0)
            throw table.Source.Error("it holds no numbers: every line is empty, skipped or a comment.");
        Width = UsualWidth(_rows);
        _first = Enumerable.Range(0, _rows.Count).FirstOrDefault(index => IsData(_rows[index], index));
        Header = _options.HasHeader == false ? null : FindHeader();
        if (_first == _rows.Count)
            throw table.Source.Error("it holds a header and no numbers.");
        CheckTitles();
        CheckDecimalCommas();
        AlignHeader();
        var kept = table.KeptColumns(Width);
        var (leading, later) = _options.LabelColumns is { } count ? ([.. kept.Take(count)], []) : FindTextColumns(kept);
        (LabelColumns, LaterTextColumns) = ([.. leading.Count > 0 ? leading : later], [.. later]);
        ValueColumns = [.. kept.Except(leading).Except(later)];
        if (ValueColumns.Length == 0 && _rows is [{ Width: > 1, HasNumber: false }])
            throw table.Source.Error("it holds a header and no numbers.");
        if (ValueColumns.Length == 0)
        {
            throw table.Error(_rows[_first].Line, 0, $"{MatrixFormatException.Quote(_rows[_first][0].Text)} is not a number, and no column holds numbers. "
                + "If the cells were not told apart, use --delimiter; otherwise see --labels.");
        }

        // A label such as #1 makes a row look like a comment, so reading starts right after what precedes the data.
        FirstLine = table.Sample.TakeWhile(row => row.Line < _rows[_first].Line).Reverse()
            .TakeWhile(row => row.IsComment && row.Line > (Header?.Line ?? 0)).LastOrDefault(_rows[_first]).Line;
    }

    /// <summary>The number of cells in each row.</summary>
    public int Width { get; private set; }

    public SampleRow? Header { get; private set; }

    public int[] LabelColumns { get; }

    /// <summary>Columns of words after the first numbers. They label the rows where no earlier column does.</summary>
    public int[] LaterTextColumns { get; }

    public int[] ValueColumns { get; }

    /// <summary>The line at which the data starts.</summary>
    public long FirstLine { get; }

    /// <summary>The lines before the data that are neither header nor comment.</summary>
    public IEnumerable<SampleRow> Titles => _rows.Take(_first).Where(row => row.Line != Header?.Line);

    private List<SampleRow> Body => _rows[_first..];

    /// <summary>Whether a first column of whole numbers under this heading is taken as labels.</summary>
    public static bool IsIndexName(string heading) => IndexNames.Contains(heading.Trim().ToLowerInvariant());

    /// <summary>The most frequent width among the rows that hold numbers; of equally frequent ones, the widest.</summary>
    public static int UsualWidth(List<SampleRow> rows) =>
        (rows.Exists(row => row.HasNumber) ? rows.Where(row => row.HasNumber) : rows)
        .CountBy(row => row.Width).MaxBy(width => (width.Value, width.Key)).Key;

    private static int Filled(SampleRow row) => row.Cells.Count(cell => cell.Kind != CellKind.Empty);

    private static bool StartsWithText(SampleRow row) => row.Cells.FirstOrDefault(cell => cell.Kind != CellKind.Empty).IsText;

    private bool IsData(SampleRow row, int index)
    {
        var (numbers, texts) = (row.Cells.Count(cell => cell.IsNumber), row.Cells.Count(cell => cell.IsText));
        if (texts == 0)
            return true;
        if (numbers == 0)
            return row.Width >= Width && row[row.Width - 1].Kind == CellKind.Missing && texts == 1;
        if (row.Width != Width && StartsWithText(row))
            return false;

        // "Rate,100,," or "Run 7" above a header or a gap is a remark, though it is as wide as the table.
        var next = _rows.Skip(index + 1).Take(20).FirstOrDefault(other => !StartsWithText(other) || Filled(other) > 2 || !other.HasNumber);
        var remark = Filled(row) < Width || _table.Delimiter == RecordReader.Blanks;
        return !(StartsWithText(row) && remark && next is not null && next != _rows[^1]
            && ((!next.HasNumber && Filled(next) >= Math.Max(2, Width - 1) && next.Cells.Count(cell => cell.IsText) > 1)
                || (_table.Delimiter == RecordReader.Blanks && next.FollowsBlank && !StartsWithText(next))));
    }

    private SampleRow? FindHeader()
    {
        var above = _rows[.._first];
        var named = above.FindAll(row => !row.HasNumber && FitsAsHeader(row));
        if (named.Count > 1 && named[^1].Cells.Skip(1).All(cell => cell.Text is "" or ['(' or '[' or '-', ..]))
            named.RemoveAt(named.Count - 1);
        if (named.Count > 0 && !IsQuotedAboveBareNumbers(_rows[_first]))
        {
            if (named[^1].Cells is [{ IsNearNumber: true, Quoted: false } lone] && _options.HasHeader is null)
                throw _table.Error(named[^1].Line, 0, $"{MatrixFormatException.Quote(lone.Text)} is not a number. If it is a header, use --header yes.");
            return named[^1];
        }

        if (_options.HasHeader == true || HoldsHeadings(_rows[_first]))
            return _rows[_first++];
        var comment = _table.Sample.LastOrDefault(row => row.Line < _rows[_first].Line);
        return comment is { IsComment: true, HasNumber: false, Width: > 1 } && comment.Width == Width && _table.Delimiter != RecordReader.Blanks
            && comment.Cells.All(cell => cell.IsText && !cell.Text.TrimStart('#', '%', '/', ' ').Contains(' '))
            ? comment with { Cells = [comment[0] with { Text = comment[0].Text.TrimStart('#', '%', '/', ' ') }, .. comment.Cells[1..]] }
            : null;
    }

    private bool FitsAsHeader(SampleRow row)
    {
        var used = _rows.Skip(_first).Max(Filled);
        return (Filled(row) > 1 && 2 * Filled(row) >= used && row.Width >= Width - 1 && !row.Cells.Skip(Width).Any(cell => cell.IsText))
            || (row.Width == Width && (used == 1 || (used == 2 && row[0].Kind == CellKind.Empty)))
            || (row.Width == Width && row.Cells.All(cell => cell.Quoted))
            || (row is { Width: 1, Cells: [{ Quoted: true }] } && Width == 2 && _rows[_first][0].Quoted);
    }

    private bool IsQuotedAboveBareNumbers(SampleRow row) =>
        _first + 1 < _rows.Count && row.Cells.Any(cell => cell.Kind is CellKind.Number or CellKind.Missing)
        && row.Cells.All(cell => cell.Quoted || cell.Kind is CellKind.Text or CellKind.Empty)
        && row[row.Width - 1].IsQuotedAsLabel
        && _rows.Skip(_first + 1).All(other => !other[Width - 1].IsQuotedAsLabel);

    /// <summary>Whether the first row that holds numbers is a header all the same: years, a count from 0, or mostly words.</summary>
    private bool HoldsHeadings(SampleRow row)
    {
        var below = _rows[(_first + 1)..];
        if (below.Count == 0)
            return false;
        if (IsQuotedAboveBareNumbers(row))
            return true;
        var words = Enumerable.Range(0, row.Width).Count(k => row[k] is { IsText: true, IsNearNumber: false } && !below[0][k].IsText);
        if (words > 1 && 2 * words >= Filled(row) - 1)
            return true;

        var labelled = below.Exists(other => other[0].IsText || other[0].Quoted) && !below[0][Width - 1].Quoted
            && below.TrueForAll(other => !other[0].IsNumber || other[0].Quoted);
        var hasCorner = labelled || row[0].Kind == CellKind.Empty || (row[0].IsText && IsIndexName(row[0].Text));
        var cells = row.Cells[(hasCorner && row.Width == Width ? 1 : 0)..];
        if (cells.Length == 0 || !cells.All(cell => cell.IsNumber))
            return false;
        var counts = cells.Select((cell, k) => cell.Integer - k).Distinct().ToList() is [{ } start] ? start : -1;
        var rises = cells.Length > 1 && cells.Zip(cells.Skip(1)).All(pair => pair.First.Value < pair.Second.Value);
        var numbers = below.SelectMany(other => other.Cells.Skip(Width - cells.Length)).Where(cell => cell.IsNumber).ToList();
        if (rises && cells.All(IsYear) && !numbers.TrueForAll(cell => cell.Value is > 1700 and < 2300) && (hasCorner || counts > 0))
            return hasCorner ? true : throw Unclear(row, "years");
        if (row[0] is { Kind: CellKind.Empty, Quoted: false })
            return labelled || (counts == 0 && (rises || CountsRows(below))) || (rises && CountsRows(below));
        if (hasCorner)
        {
            return (rises && (IsIndexName(row[0].Text) || (!row[0].IsDate && below.TrueForAll(other => other[0].IsDate))) && !row[0].Quoted)
                || (rises && counts is 0 or 1 && numbers.TrueForAll(cell => cell.Integer is null));
        }

        return counts == 0 && rises && (numbers.TrueForAll(cell => cell.Integer is null) || (cells.Length > 2 ? throw Unclear(row, "a count from 0") : false));
    }

    private static bool IsYear(SampleCell cell) => cell.Integer is >= 1800 and <= 2200;

    private static bool CountsRows(List<SampleRow> rows) =>
        rows.Count > 1 && rows.Select((row, k) => row[0].Integer - k).Distinct().ToList() is [0 or 1];

    private MatrixFormatException Unclear(SampleRow row, string what) =>
        _table.Source.Error($"{_table.LineWord} {row.Line} holds {what}, which may be column labels or data. {HeaderAdvice}");

    /// <summary>A short row with numbers, right above the data, may be data that lost a cell.</summary>
    private void CheckTitles()
    {
        if (Titles.LastOrDefault() is { } last && last == _rows[_first - 1] && !_rows[_first].FollowsBlank)
        {
            if (last.HasNumber && (Header is not null || StartsWithText(_rows[_first])))
                _first--;
            else if (Filled(last) == 1 && last.Width == Width && Header is not null && StartsWithText(_rows[_first]))
                _first--;
            else if (_options.HasHeader == false && FitsAsHeader(last))
                _first--;
        }

        _first = _rows.Take(_first).TakeWhile(row => Header is null || row.Line <= Header.Line || !row.HasNumber).Count();
    }

    /// <summary>One column with decimal commas also reads as two columns of whole numbers.</summary>
    private void CheckDecimalCommas()
    {
        if (_table.Delimiter != "," || Width != 2 || Header?.Width == 2 || (_options.Delimiter ?? (object?)_options.DecimalMark) is not null)
            return;
        var body = Body;
        var fits = body.TrueForAll(row => row[0] is { Integer: not null, Quoted: false } && row.Width <= 2 && row[1].Text.All(char.IsAsciiDigit));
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
            Width--;
        else if (_options.LabelColumns > 0 || Body.TrueForAll(row => row[0].IsText || row[0].Quoted) || CountsRows(Body))
            Header = Header with { Cells = [new SampleCell("", CellKind.Empty, false), .. Header.Cells] };
        else
            throw _table.Source.Error($"{_table.LineWord} {Header.Line} has {Header.Width} labels for {Width} columns. Use --labels 1 if the first column names the rows, or --skip-rows.");
    }

    private (List<int> Leading, List<int> Later) FindTextColumns(List<int> columns)
    {
        var body = Body.FindAll(row => row.HasNumber || row.Cells.Any(cell => cell.Kind == CellKind.Missing)) is { Count: > 0 } rows ? rows : Body;
        var (first, later, leading) = (new List<int>(), new List<int>(), true);
        foreach (var column in columns)
        {
            var (texts, numbers, near) = (0, 0, 0);
            foreach (var row in body)
            {
                texts += row[column].IsText ? 1 : 0;
                numbers += row[column].IsNumber ? 1 : 0;
                near += row[column].IsNearNumber ? 1 : 0;
            }

            var isLabel = leading
                ? (texts > numbers && (numbers == 0 || near < texts) && (body.Count > 1 || near == 0)
                    && body.TrueForAll(row => !row[column].IsNumber || row[column].Integer is not null))
                    || (column == 0 && Width > 1 && IsIndex(body))
                : texts > 0 && numbers == 0 && !body.Exists(row => row[column].StartsAsNumber) && (Header is null ? texts == body.Count && texts > 1 : body.Count > 1);
            if (isLabel)
                (leading ? first : later).Add(column);
            else
                leading &= texts + numbers == 0;
        }

        return (first, later);
    }

    private bool IsIndex(List<SampleRow> body)
    {
        var quoted = body.TrueForAll(row => row[0].IsText || row[0].IsQuotedAsLabel);
        if (quoted && body.Exists(row => row[0].Quoted) && body.Exists(row => row.Cells.Any(cell => cell.Kind is CellKind.Number or CellKind.Missing && !cell.Quoted)))
            return true;
        return Header is not null && IsIndexName(Header[0].Text)
            && (Header[0].Text.Length == 0 ? body.TrueForAll(row => row[0].Kind != CellKind.Empty)
                : body.TrueForAll(row => row[0].Integer is not null) && body.DistinctBy(row => row[0].Text).Count() == body.Count);
    }
}
