namespace Falc.IO.Text;

/// <summary>Sorts a table's columns into labels and values, from its first rows.</summary>
internal sealed class ColumnRoles
{
    /// <summary>A column is compared with this many of those after it.</summary>
    private const int Compared = 16;
    private readonly SampleRow? _header;
    private readonly List<SampleRow> _body;
    private readonly List<int> _columns;
    private readonly bool _isStoredArray;

    /// <summary>The first <paramref name="indexColumns"/> are known to be labels.</summary>
    public ColumnRoles(SampleRow? header, List<SampleRow> body, List<int> columns, int indexColumns, bool isStoredArray)
    {
        _isStoredArray = isStoredArray;
        _header = header;
        _body = body.FindAll(row => row.Cells.Any(cell => cell.Kind is CellKind.Number or CellKind.Missing)) is { Count: > 0 } withData
            ? withData
            : body;
        _columns = columns;
        var pastNumbers = false;
        foreach (var (place, column) in columns.Index())
        {
            var cells = CellsOf(column);
            if (!pastNumbers && (column < indexColumns || AreLabels(cells) || (place < columns.Count - 1 && IsKey(place, cells))))
                Leading.Add(column);
            else if (pastNumbers && (AreRemarks(cells) || IsLaterKey(column, cells)))
                Later.Add(column);
            else
                pastNumbers |= cells.Exists(cell => cell.IsText || cell.IsNumber);
        }

        // Two codes and a value are a list of cells, which would lose its IDs as one labelled column.
        if (header is not null && Leading.Count == 2 && indexColumns == 0 && columns.Count - Later.Count == 3
            && Leading.TrueForAll(column =>
                new Heading(header[column].Text).IsCode && CellsOf(column).TrueForAll(cell => cell is { IsNumber: true, Quoted: false })))
        {
            IsListOfCells = true;
            Leading.Clear();
            Later.RemoveAll(column => CellsOf(column)[0].IsNumber);
        }
    }

    /// <summary>The columns of labels before the first values.</summary>
    public List<int> Leading { get; } = [];

    /// <summary>The columns of words, IDs or times after them.</summary>
    public List<int> Later { get; } = [];

    public bool IsListOfCells { get; }

    /// <summary>Leading columns of numbers that may be labels or data.</summary>
    public List<int> Doubtful { get; } = [];

    private static bool AreMostlyText(List<SampleCell> cells) =>
        cells.Exists(cell => cell is { IsText: true, IsPlaceholder: false })
        && 2 * cells.Count(cell => cell.IsText) > cells.Count(cell => cell.Kind != CellKind.Empty);

    /// <summary>
    /// Labels may be whole numbers here and there. Text that is nearly a number counts only where no true number is near.
    /// </summary>
    private static bool AreLabels(List<SampleCell> cells) =>
        AreMostlyText(cells)
        && (cells[0].IsText || 2 * cells.Count(cell => cell.IsText) >= cells.Count)
        && cells.TrueForAll(cell => !cell.IsNumber || cell.Integer is not null)
        && (cells.Exists(cell => cell is { IsText: true, IsNearNumber: false })
            || (cells.Count > 1 && !cells.Exists(cell => cell.IsNumber)));

    /// <summary>Without the words that may end a column of times, such as "Total".</summary>
    private static Series NumbersOf(List<SampleCell> cells) =>
        Series.Of(Enumerable.Reverse(cells).SkipWhile(cell => cell.IsText && new Heading(cell.Text).IsStatistic).Reverse());

    private List<SampleCell> CellsOf(int column) => _body.ConvertAll(row => row[column]);

    private bool AreRemarks(List<SampleCell> cells) =>
        cells.Count > 1
        && AreMostlyText(cells)
        && !cells.Exists(cell => cell.IsNumber || cell.StartsAsNumber)
        && (_header is not null || cells.TrueForAll(cell => cell.IsText));

    private bool IsLaterKey(int column, List<SampleCell> cells) =>
        !_isStoredArray && _header is not null && new Heading(_header[column].Text) is var heading
            && (heading.IsCode || heading.MentionsTime)
        && KeyColumn.Anywhere(heading, NumbersOf(cells)) && !KeyColumn.IsMarkedAsData(cells);

    /// <summary>Whether numbers name the rows: they alone are quoted, their heading is blank, or they run as times and IDs do.</summary>
    private bool IsKey(int place, List<SampleCell> cells)
    {
        var quoted = place == 0 && cells.Exists(cell => cell.Quoted) && cells.TrueForAll(cell => cell.IsText || cell.IsQuotedAsLabel);
        if (quoted && _body.Exists(row => row.Cells.Any(cell => cell is { Kind: CellKind.Number or CellKind.Missing, Quoted: false })))
            return true;
        if (_header is null || cells.Exists(cell => cell.IsLogical))
            return false;
        if (_isStoredArray)
            return place == 0 && KeyColumn.OfStoredArray(_header[_columns[0]].Text, cells);
        var heading = new Heading(_header[_columns[place]].Text);
        var isOwn = _header[_columns[place]] is { Quoted: true, Text: "" } || KeyColumn.IsMarkedAsData(cells);
        if (heading.IsBlank
            && ((place == 0 && _header[_columns[0]].Text is "") || (!isOwn && !new Heading(_header[_columns[^1]].Text).IsBlank)))
        {
            return cells[0].Kind != CellKind.Empty && (cells.TrueForAll(cell => cell.Kind != CellKind.Empty) || HasMergedLevel(place));
        }

        var values = NumbersOf(cells);
        if (values.Count == 0 || isOwn || IsOwnLabelled(place))
            return false;
        if (place > 0 && Leading.Contains(_columns[place - 1]) && NumbersOf(CellsOf(_columns[place - 1])).Groups(values))
            return true;
        var others = _columns.Skip(place + 1).Take(Compared).Select(column => Series.Of(CellsOf(column).Take(values.Count))).ToList();
        var verdict = KeyColumn.Leading(heading, values, followsKey: Leading.Count > 0, others);
        if (verdict is KeyVerdict.Likely or KeyVerdict.Possible)
            Doubtful.Add(_columns[place]);
        return verdict >= KeyVerdict.Likely;
    }

    /// <summary>A sheet shows an outer level only where it changes, beside an inner one.</summary>
    private bool HasMergedLevel(int place) => _header![_columns[place + 1]].Kind == CellKind.Empty && place + 2 < _columns.Count;

    /// <summary>Under a heading that is itself a number, as in a pivot table, a column is one of many alike.</summary>
    private bool IsOwnLabelled(int place) => _header![_columns[place]].IsNumber;
}
