using Falc.IO.Text;

namespace Falc.IO.Cells;

/// <summary>Finds the header of a table that lists one cell in each line, and the columns of its IDs and its value.</summary>
internal sealed class CellColumns
{
    private static readonly string[] RowNames = ["row", "i", "u", "user", "customer", "reviewer", "member", "visitor", "rater"];
    private static readonly string[] ColumnNames =
        ["col", "column", "j", "item", "movie", "film", "product", "book", "isbn", "song", "track", "artist", "asin"];
    private static readonly string[] ValueNames = ["rating", "value", "val", "score", "stars", "bookrating"];
    private readonly TextTable _table;
    private readonly int[] _floatIds;
    private readonly byte[] _digits = new byte[NumberText.LongestFormatted];

    /// <summary>Looks at the first rows. <paramref name="isHeader"/> judges the first one, given the others.</summary>
    public CellColumns(TextTable table, int fewest, Func<SampleRow, IEnumerable<SampleRow>, bool> isHeader, string[]? picks = null)
    {
        _table = table;
        var rows = table.Sample.Where(row => !row.IsComment).ToList();
        Width = rows.Count == 0 ? 0 : TableLayout.UsualWidth(rows);

        // Titles are words, in fewer cells than a line needs or in another number than the table has.
        rows = [.. rows.SkipWhile(row => row[0].IsText && (row.Filled < 2 || (row.Width != Width && !row.HasNumber)))];
        rows = rows[Math.Max(0, rows.TakeWhile(row => !row.HasNumber).ToList().FindIndex(IsNamed))..];
        while (Width > fewest && rows.TrueForAll(row => row[Width - 1].Kind == CellKind.Empty))
            Width--;
        var isPicked = picks is not null && Array.Exists(picks, pick => !int.TryParse(pick, out _));
        if (rows.Count > 0 && (table.Source.Options.HasHeader ?? (isPicked || IsNamed(rows[0]) || isHeader(rows[0], rows.Skip(1)))))
            Header = rows[0];
        Body = rows[(Header is null ? 0 : 1)..];

        // pandas and R write an index without a heading before the real columns.
        var places = table.KeptColumns(Width);
        if (Header?[0].Text is "" && places.Count > fewest)
            places.Remove(0);
        IsUsable = Body.Count > 0 && places.Count >= fewest;
        Value = fewest > 2 ? Take(places, ValueNames) : -1;
        IsValueNamed = Value >= 0;
        var (row, column) = HasKnownHeadings ? (Take(places, RowNames), Take(places, ColumnNames)) : (-1, -1);
        Row = row < 0 ? Take(places) : row;
        Column = column < 0 ? TakeColumnId(places) : column;
        OtherValues = IsUsable ? places.FindAll(HoldsMeasurements) : [];
        if (Value < 0 && fewest > 2)
            Value = OtherValues.Count > 0 ? Take(OtherValues) : Take(places);
        if (picks is not null && IsUsable)
        {
            (Row, Column) = (Picked(picks[0]), Picked(picks[1]));
            Value = picks.Length > 2 ? Picked(picks[2]) : -1;
            IsValueNamed = true;
            if (Row == Column || Value == Row || Value == Column)
                throw table.Source.Error("--cells names one column twice. It takes the row's ID, the column's ID and the value.");
        }

        _floatIds = IsUsable ? [.. new[] { Row, Column }.Where(HoldsFloatIds)] : [];
    }

    public int Width { get; }

    public SampleRow? Header { get; }

    public List<SampleRow> Body { get; }

    public int Row { get; }

    public int Column { get; }

    public int Value { get; }

    /// <summary>Whether the user or a usual heading, such as rating, says which column holds the values.</summary>
    public bool IsValueNamed { get; }

    /// <summary>The further columns that hold numbers, and neither times nor codes.</summary>
    public List<int> OtherValues { get; }

    public bool IsUsable { get; }

    /// <summary>Whether the header has usual names for both IDs, such as userId and movieId.</summary>
    public bool HasKnownHeadings => Header is not null && IsNamed(Header);

    /// <summary>Whether the lines have only two IDs, or beside those a time or words where the value would be.</summary>
    public bool LacksValues => !IsUsable || Value < 0 || (!IsValueNamed && HoldsTimes(Value))
        || Body.TrueForAll(row => row[Value] is { IsText: true, IsNearNumber: false } or { Kind: CellKind.Empty });

    /// <summary>Whether a cell is a whole number from 0 up, in any spelling.</summary>
    public static bool IsWhole(SampleCell cell) => cell is { IsNumber: true, Value: >= 0 and var value } && double.IsInteger(value);

    /// <summary>By its cells or, as for a heading such as "month", by both. A duration is no time.</summary>
    public bool HoldsTimes(int column)
    {
        var numbers = Series.Of(Body.Select(row => row[column]));
        var heading = new Heading(Header?[column].Text ?? "");
        return Body.TrueForAll(row => row[column].IsDate) || (numbers.AreMoments && Header is not null) || heading.StartsWithTime;
    }

    /// <summary>An ID, valid until the next is taken. In a column that a program saved as floating point, 7.0 is the ID 7.</summary>
    public ReadOnlySpan<byte> Id(RecordReader record, int column) =>
        _floatIds.Contains(column) && NumberText.TryParsePlain(record[column], out var value)
            ? NumberText.Format(value, _digits)
            : record[column];

    /// <summary>
    /// Visits each line of this rank's share of the body, having made sure that it is as wide as the table and has both IDs.
    /// </summary>
    public void ForEachLine(Action<RecordReader> visit)
    {
        var record = _table.OpenShare(Body[0].Line);
        while (record.Read())
        {
            var isComment = record.StartsAsComment && (record.Count != Width || record[0] is [_] or [_, (byte)' ' or (byte)'/', ..]);
            if (isComment || record.IsBlank)
                continue;
            var width = record.Count;
            while (width > Width && record[width - 1].IsEmpty)
                width--;
            if (width != Width)
            {
                throw _table.Source.Error(
                    $"{_table.LineWord} {record.Line} has {width} cells, and the table has {Width} in a row. Check it, or --delimiter.");
            }

            if (record[Row].IsEmpty || record[Column].IsEmpty)
            {
                throw _table.Error(record.Line, record[Row].IsEmpty ? Row : Column, "the ID is empty. "
                    + "If the file is a matrix with gaps, use --layout matrix.");
            }

            visit(record);
        }
    }

    private static bool IsNamed(SampleRow row) =>
        row.Cells.Any(cell => RowNames.Contains(Stem(cell))) && row.Cells.Any(cell => ColumnNames.Contains(Stem(cell)));

    private int Picked(string pick)
    {
        var headings = Enumerable.Range(0, Header is null ? 0 : Width).Select(place => Header![place].Text).ToList();
        var place = headings.FindIndex(heading => heading.Equals(pick.Trim(), StringComparison.OrdinalIgnoreCase));
        return place >= 0 ? place
            : int.TryParse(pick, out var number) && number >= 1 && number <= Width ? number - 1
            : throw _table.Source.Error(
                $"--cells names {MatrixFormatException.Quote(pick)}, which is neither a number from 1 to {Width} nor a heading"
                + (headings.Count > 0 ? $": {string.Join(", ", headings)}." : "."));
    }

    private bool HoldsMeasurements(int column) =>
        Body.Exists(row => row[column].IsNumber) && !HoldsTimes(column) && !new Heading(Header?[column].Text ?? "").IsCode;

    /// <summary>
    /// The next column, unless a later one of IDs tells apart the lines that it leaves alike, as a sensor does within a site.
    /// </summary>
    private int TakeColumnId(List<int> places)
    {
        var candidates = places.SkipLast(Value < 0 ? 1 : 0)
            .TakeWhile(place => Body.TrueForAll(row => row[place].IsText || IsWhole(row[place])));
        var telling = Header is null || places.Count == 0 || 2 * Pairs(places[0]) > Body.Count
            ? []
            : candidates.Where(place => Pairs(place) == Body.Count && Body.DistinctBy(row => row[place].Text).Count() < Body.Count)
                .ToList();
        return telling is [var first, ..] && places.Remove(first) ? first : Take(places);

        int Pairs(int place) => Body.DistinctBy(row => (row[Row].Text, row[place].Text)).Count();
    }

    private bool HoldsFloatIds(int column) =>
        Body.TrueForAll(row => IsWhole(row[column]) && !row[column].Quoted) && Body.Exists(row => row[column].Text.Contains('.'));

    /// <summary>"User-ID" becomes "user".</summary>
    private static string Stem(SampleCell heading)
    {
        var letters = string.Concat(heading.Text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return letters is [_, .., 'i', 'd'] ? letters[..^2] : letters;
    }

    /// <summary>
    /// Removes and returns the first place whose heading is one of <paramref name="names"/>, or just the first. -1 if none.
    /// </summary>
    private int Take(List<int> places, string[]? names = null)
    {
        var place = places.FirstOrDefault(place => names is null || (Header is not null && names.Contains(Stem(Header[place]))), -1);
        places.Remove(place);
        return place;
    }
}
