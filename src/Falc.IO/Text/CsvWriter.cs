using System.Text;

namespace Falc.IO.Text;

/// <summary>Writes delimited text cell by cell. Numbers keep every bit, and labels are safe in spreadsheets.</summary>
internal sealed class CsvWriter
{
    private readonly Stream _stream;
    private readonly TextDialect _dialect;
    private readonly bool _quotesNumbers;
    private bool _inRow;
    private bool _markIsClear;

    /// <summary>Starts a table of <paramref name="width"/> columns that will hold <paramref name="texts"/>.</summary>
    public CsvWriter(Stream stream, TextDialect dialect, int width, IEnumerable<string> texts)
    {
        _stream = stream;
        _dialect = dialect;

        // With no delimiter in sight, a bare decimal comma would pass for one.
        _quotesNumbers = width == 1 && dialect.DecimalMark == ',';
        _markIsClear = dialect is { DecimalMark: '.', Delimiter: not ';' };
        if (dialect.MarksUnicode && texts.Any(text => !Ascii.IsValid(text)))
            stream.Write(Encoding.UTF8.Preamble);
    }

    /// <summary>Of a rank's slice of rows it writes those rows, and on the first rank what comes before them.</summary>
    public static void Write(Stream stream, MatrixData data)
    {
        var isTop = data.Slice.Team.IsFirst;
        if (data.Rows == 0 || data.Columns == 0)
        {
            if (isTop)
                EmptyTable.Write(stream, data.Whole);
            return;
        }

        var cells = data.ToDense().Values;
        var (rows, columns) = (data.RowLabels, data.ColumnLabels);
        var texts = !isTop ? [] : (data.Whole.RowLabels ?? []).Concat(columns ?? []).Append(data.CornerLabel ?? "");
        var writer = new CsvWriter(stream, data.Dialect, data.Columns + (rows is null ? 0 : 1), texts);
        if (columns is not null && isTop)
            writer.WriteHeader(rows is null ? columns : columns.Prepend(data.CornerLabel ?? ""));

        // Rising numbers can pass for a header, and times or IDs for labels. A quoted label and marks in the first row rule that out.
        var rises = isTop && columns is null && FirstRowRises(cells, data.Rows);
        var countsOrDates = cells[0] is >= 1800 and <= 2200 || (cells[0] is 0 or 1 && cells[^data.Rows] == cells[0] + data.Columns - 1);
        var keys = columns is null || !isTop ? [] : SeemingKeys(data.ToDense(), columns, hasLabels: rows is not null);
        for (var row = 0; row < data.Rows; row++)
        {
            if (rows is not null)
                writer.WriteField(row == 0 && rises ? Quoted(rows[0]) : Labels.ToField(rows[row]));
            for (var column = 0; column < data.Columns; column++)
            {
                var withDecimalMark = rises && countsOrDates && row + column == 0;
                writer.Write(cells[(column * data.Rows) + row], withDecimalMark, isMarkedAsData: row == 0 && keys.Contains(column));
            }

            writer.EndRow();
        }
    }

    public void WriteHeader(IEnumerable<string> headings)
    {
        // Where one heading needs quotes all get them, which marks the whole row as a header.
        var quoted = headings.Where((heading, k) => k > 0 || heading.Length > 0).Any(heading => Labels.ToField(heading)[0] == '"');
        foreach (var heading in headings)
            WriteField(quoted ? Quoted(heading) : heading.Length == 0 ? "" : Labels.ToField(heading));
        EndRow();
    }

    public void Write(string label) => WriteField(Labels.ToField(label));

    public void Write(double value, bool withDecimalMark = false, bool isMarkedAsData = false)
    {
        Span<byte> buffer = stackalloc byte[NumberText.LongestFormatted];
        var text = NumberText.Format(value, buffer);
        if (withDecimalMark && !text.ContainsAny(".EIN"u8))
            text = Append(buffer, text.Length, ".0"u8);

        // 1.234 alone could be a grouped thousand; 1.2340 settles it for the whole file.
        if (!_markIsClear && text.IndexOf((byte)'.') is >= 0 and var point)
        {
            if (point == text.Length - 4 && !text.Contains((byte)'E'))
                text = Append(buffer, text.Length, "0"u8);
            _markIsClear = true;
        }

        if (isMarkedAsData && !text.ContainsAny("EIN"u8))
            text = Append(buffer, text.Length, Encoding.ASCII.GetBytes(KeyColumn.DataMark));
        if (_dialect.DecimalMark == ',')
            text.Replace((byte)'.', (byte)',');
        Separate();
        _stream.Write(_quotesNumbers && text.Contains((byte)',') ? [(byte)'"', .. text, (byte)'"'] : text);
    }

    public void EndRow()
    {
        _stream.WriteByte((byte)'\n');
        _inRow = false;
    }

    private static string Quoted(string label) => Labels.ToField(label) is var field && field[0] == '"' ? field : Labels.Quote(field);

    /// <summary>The columns that a reader might take for times or IDs.</summary>
    private static HashSet<int> SeemingKeys(Matrix values, IReadOnlyList<string> headings, bool hasLabels)
    {
        Series First(int column) => new(values.Column(column)[..Math.Min(values.Rows, SampleRow.MostRows)].ToArray());
        var keys = Enumerable.Range(0, values.Columns).Where(column =>
            new Heading(headings[column]) is var heading && (heading.IsCode || heading.MentionsTime)
                && KeyColumn.Anywhere(heading, First(column)));
        var leads = values.Columns > 1 && (new Heading(headings[0]).IsBlank || First(0).Groups(First(1))
            || KeyColumn.Leading(new(headings[0]), First(0), hasLabels, []) != KeyVerdict.Data);
        return [.. leads ? keys.Append(0) : keys];
    }

    private static bool FirstRowRises(ReadOnlySpan<double> cells, int rows)
    {
        for (var cell = rows; cell < cells.Length; cell += rows)
        {
            if (!(cells[cell - rows] < cells[cell]))
                return false;
        }

        return rows > 1 && cells.Length > rows;
    }

    private static Span<byte> Append(Span<byte> buffer, int length, ReadOnlySpan<byte> tail)
    {
        tail.CopyTo(buffer[length..]);
        return buffer[..(length + tail.Length)];
    }

    private void WriteField(string field)
    {
        Separate();
        _stream.Write(Encoding.UTF8.GetBytes(field));
    }

    private void Separate()
    {
        if (_inRow)
            _stream.WriteByte((byte)_dialect.Delimiter);
        _inRow = true;
    }
}
