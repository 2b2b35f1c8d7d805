namespace Falc.IO.Text;

/// <summary>Turns a table's cells into numbers under one decimal mark, and keeps track of the spellings that it met.</summary>
internal sealed class CellParser
{
    private const int VotesNeeded = 50;
    private readonly TextTable _table;
    private readonly List<(NumberStyle Style, string Text)> _spellings = [];
    private NumberStyle _seen;

    /// <summary>Settles the decimal mark from the cells in <paramref name="columns"/>, from <paramref name="firstLine"/> on.</summary>
    public CellParser(TextTable table, long firstLine, int[] columns)
    {
        _table = table;
        var commasInCells = table.Delimiter == "," ? table.Text.HasQuote : table.Text.HasComma;
        DecimalMark = table.Source.Options.DecimalMark ?? (commasInCells || table.Delimiter == ";" ? Vote(firstLine, columns) : '.');
    }

    public char DecimalMark { get; }

    /// <summary>The decimal mark, and the first cell of each unusual spelling that any rank has met.</summary>
    public List<string> Notes()
    {
        List<string> notes = DecimalMark == ',' ? ["decimal commas"] : [];
        NumberStyle told = default;
        string? Untold() =>
            _spellings.Where(note => (note.Style & ~told) != 0).Select(note => $"{note.Style:D} {note.Text}").FirstOrDefault();
        while (_table.Source.Team.FirstOf(Untold())?.Split(' ', 2) is [var style, var text])
        {
            told |= Enum.Parse<NumberStyle>(style);
            notes.Add(text);
        }

        return notes;
    }

    /// <summary>The number in a field, or NaN for a missing mark.</summary>
    public double Parse(RecordReader record, int column, string advice)
    {
        if (NumberText.TryParse(record[column], DecimalMark, out var value, out var style))
        {
            if ((style & ~_seen) != 0)
                NoteStyle(record, column, style, value);
            return _table.Marks.Contains(value) ? double.NaN : value;
        }

        if (_table.Marks.Contains(record[column]))
            return double.NaN;
        var text = record.Text(column);
        var cause = NumberText.TryParse(record[column], DecimalMark == '.' ? ',' : '.', out _, out _)
            ? $"is not a number with a decimal {(DecimalMark == '.' ? "point" : "comma")}. Correct it, or use --decimal."
            : double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out value) && double.IsInfinity(value)
            ? "is too large for a double."
            : text is [>= '0' and <= '9' or '-', .., 'i' or 'j'] or ['(', .., 'j', ')']
            ? "is not a real number, and complex ones cannot be read."
            : $"is not a number. Correct it, or use --missing if it marks a gap{advice}.";
        throw _table.Error(record.Line, column, $"{MatrixFormatException.Quote(text)} {cause}");
    }

    private void NoteStyle(RecordReader record, int column, NumberStyle style, double value)
    {
        _seen |= style;
        var text = MatrixFormatException.Quote(record.Text(column));
        var note = FormattableString.Invariant($"cells like {text} ({_table.LineWord} {record.Line}) are read as numbers like {value}");
        _spellings.Add((style, note));
    }

    private char Vote(long firstLine, int[] columns)
    {
        var points = 0;
        var commas = 0;
        (long Line, int Column, string Text)? unclearPoint = null, unclearComma = null;
        var record = _table.OpenReader(firstLine: firstLine);
        while (points + commas < VotesNeeded && record.Read())
        {
            foreach (var column in columns)
            {
                if (record.StartsAsComment || column >= record.Count || !record[column].ContainsAny((byte)'.', (byte)','))
                    continue;
                var asPoint = NumberText.TryParse(record[column], '.', out _, out _);
                var asComma = NumberText.TryParse(record[column], ',', out _, out _);
                if (asPoint != asComma)
                    (points, commas) = asPoint ? (points + 1, commas) : (points, commas + 1);
                else if (asPoint && record[column].Contains((byte)','))
                    unclearComma ??= (record.Line, column, record.Text(column));
                else if (asPoint)
                    unclearPoint ??= (record.Line, column, record.Text(column));
            }
        }

        if (points + commas > 0)
            return commas > points ? ',' : '.';

        // Semicolons are the sign of a spreadsheet that writes decimal commas.
        var usual = _table.Delimiter == ";" ? ',' : '.';
        return (usual == ',' ? unclearPoint : unclearComma) is var (line, place, text)
            ? throw _table.Error(line, place, $"{MatrixFormatException.Quote(text)} may have a decimal mark or a thousands separator. "
                + "Use --decimal point or --decimal comma.")
            : unclearComma is null ? '.' : ',';
    }
}
