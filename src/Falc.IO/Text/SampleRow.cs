using System.Buffers;
using System.Text;

namespace Falc.IO.Text;

/// <summary>What a cell looks like before the table's layout and decimal mark are known.</summary>
internal enum CellKind
{
    Empty,
    Missing,
    Number,
    Text,
}

/// <summary>A cell near the top of a table.</summary>
internal readonly record struct SampleCell(string Text, CellKind Kind, bool Quoted)
{
    private static readonly SearchValues<char> PlaceholderMarks = SearchValues.Create("-–—.*_ ");

    public bool IsNumber => Kind == CellKind.Number;

    public bool IsText => Kind == CellKind.Text;

    /// <summary>Text that is neither a failed number, a date nor a mere sign.</summary>
    public bool IsWord => IsText && !IsNearNumber && !IsDate && !IsPlaceholder;

    /// <summary>Dashes, dots or stars, which may stand for a gap or for zero.</summary>
    public bool IsPlaceholder => IsText && !Text.AsSpan().ContainsAnyExcept(PlaceholderMarks);

    public bool IsLogical => IsNumber && bool.TryParse(Text, out _);

    /// <summary>Whether quotes set the cell apart as a label. A number with a comma has them for another reason.</summary>
    public bool IsQuotedAsLabel => Quoted && !(IsNumber && Text.Contains(','));

    /// <summary>The value of a cell that is written as a plain whole number.</summary>
    public long? Integer => long.TryParse(Text, System.Globalization.NumberStyles.AllowLeadingSign, null, out var value) ? value : null;

    /// <summary>Whether text has the look of a date or a time: 2024-01-31, 31.01.24, 10:30, 3 Jan 2024, 2024-01 or 2024Q1.</summary>
    public bool IsDate
    {
        get
        {
            if (!IsText || Text is not [>= '0' and <= '9', ..])
                return false;
            var parts = Text.Split(['-', '/', '.', ' '], StringSplitOptions.RemoveEmptyEntries);
            return Text.Contains(':') || (parts.Length >= 3 && Text.Length >= 6) || Text is [_, _, _, _, '-' or '/' or 'Q', _, ..];
        }
    }

    /// <summary>Whether text is more likely a mistyped or failed number than a word.</summary>
    public bool IsNearNumber => IsText && !IsDate
        && (Text.TrimStart('-', '+', '.') is [>= '0' and <= '9', ..] ? 2 * Text.Count(char.IsAsciiDigit) >= Text.Count(char.IsLetterOrDigit)
            : Text is ['O' or 'o' or 'l' or 'I', '.' or ',', >= '0' and <= '9', ..] or ['#', .., '!' or '?' or '#']);

    /// <summary>Whether text starts as a number does, like "5 kg", and is no date.</summary>
    public bool StartsAsNumber => IsNearNumber || (IsText && !IsDate && Text is [>= '0' and <= '9', ..]);

    public static CellKind KindOf(ReadOnlySpan<byte> text, MissingMarks marks) =>
        RecordReader.Trim(text).IsEmpty ? CellKind.Empty
        : marks.Contains(text) ? CellKind.Missing
        : NumberText.TryParse(text, '.', out _, out _) || NumberText.TryParse(text, ',', out _, out _) ? CellKind.Number
        : CellKind.Text;

    public double Value =>
        NumberText.TryParse(Encoding.UTF8.GetBytes(Text), Text.Contains(',') ? ',' : '.', out var value, out _) ? value : double.NaN;
}

/// <summary>A record near the top of a table.</summary>
internal sealed record SampleRow(long Line, SampleCell[] Cells, bool StartsAsComment, bool FollowsBlank)
{
    public const int MostRows = 200;
    private const int MostBytes = 1 << 17;
    private const int FewestRows = 4;
    private const double BytesPerCell = 200;

    public int Width => Cells.Length;

    /// <summary>The number of cells that are not empty.</summary>
    public int Filled => Cells.Count(cell => cell.Kind != CellKind.Empty);

    public bool HasNumber => Cells.Any(cell => cell.IsNumber);

    /// <summary>Whether the line is a remark. One that starts with #N/A is not.</summary>
    public bool IsComment => StartsAsComment && Cells[0].Kind != CellKind.Missing;

    /// <summary>The cell in a column, which is empty beyond the row's end.</summary>
    public SampleCell this[int column] => column < Width ? Cells[column] : new SampleCell("", CellKind.Empty, false);

    /// <summary>The first records that are not blank, with the comments among them.</summary>
    public static List<SampleRow> Take(RecordReader reader, MissingMarks marks)
    {
        var rows = new List<SampleRow>();
        var bytes = 0L;
        var count = 0;
        var blank = false;
        while (count < MostRows && (bytes < MostBytes || count < FewestRows) && reader.Read())
        {
            if (reader.IsBlank)
            {
                blank = true;
                continue;
            }

            MemoryBudget.Require(BytesPerCell * reader.Count, $"Line {reader.Line}, with {reader.Count} cells,");
            var cells = new SampleCell[reader.Count];
            for (var k = 0; k < cells.Length; k++)
                cells[k] = new SampleCell(reader.Text(k), SampleCell.KindOf(reader[k], marks), reader.IsQuoted(k));
            var row = new SampleRow(reader.Line, cells, reader.StartsAsComment, blank);
            if (row.IsComment && rows.Count >= 2 * MostRows && rows[^1].IsComment)
                rows.RemoveAt(rows.Count - 1);
            rows.Add(row);
            (bytes, count, blank) = row.IsComment ? (bytes, count, false) : (bytes + reader.Length, count + 1, false);
        }

        return rows;
    }
}
