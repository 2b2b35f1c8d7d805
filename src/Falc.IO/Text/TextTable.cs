using Falc.IO.Spread;
using Falc.IO.Storage;

namespace Falc.IO.Text;

/// <summary>Delimited UTF-8 text whose delimiter is known, with a sample of its first rows. It can be read any number of times.</summary>
internal sealed class TextTable
{
    // In order of preference: the rarer a character is inside labels and numbers, the earlier.
    private static readonly string[] Delimiters = ["\t", ";", "::", "|", ",", RecordReader.Blanks, RecordReader.None];
    private readonly long _skippedLines;

    private TextTable(Source source, Utf8Text text, string? delimiter, bool byWidth)
    {
        Source = source;
        Text = text;
        Marks = new MissingMarks(source.Options.MissingMarks);
        _skippedLines = source.Options.SkipRows;
        if (source.Format == MatrixFormat.Csv && OpenReader(RecordReader.None) is var top && top.Read() && !top.IsQuoted(0)
            && top.Text(0) is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', not '"' and var declared])
        {
            delimiter = delimiter ?? declared.ToString();
            _skippedLines = _skippedLines + 1;
        }

        (Delimiter, Sample) = delimiter is null ? Detect(byWidth) : (delimiter, SampleRow.Take(OpenReader(delimiter), Marks));
    }

    public Source Source { get; }

    public Utf8Text Text { get; }

    public MissingMarks Marks { get; }

    public string Delimiter { get; }

    public IReadOnlyList<SampleRow> Sample { get; }

    /// <summary>What the user calls a line of this table.</summary>
    public string LineWord => Source.Format is MatrixFormat.Xlsx or MatrixFormat.Parquet ? "row" : "line";

    /// <summary>
    /// Opens a text file or a sheet. With <paramref name="byWidth"/>, its rows have several cells and need not hold numbers.
    /// </summary>
    public static TextTable Open(Source source, bool byWidth = false)
    {
        if (source.Format is MatrixFormat.Xlsx or MatrixFormat.Parquet)
        {
            MatrixFile.ToText(source);
            return new TextTable(source, Utf8Text.Survey(source)!, "\t", byWidth);
        }

        var table = new TextTable(source, Utf8Text.Prepare(source), source.Options.Delimiter, byWidth);
        source.Note(table.Delimiter switch
        {
            RecordReader.None => "text with one cell in each line",
            RecordReader.Blanks => "text separated by spaces",
            "\t" => "text separated by tabs",
            ";" => "text separated by semicolons",
            "," => "text separated by commas",
            var other => $"text separated by '{other}'",
        });
        return table;
    }

    /// <summary>A reader that stands before the first line that is not skipped, or before <paramref name="firstLine"/>.</summary>
    public RecordReader OpenReader(string? delimiter = null, long firstLine = 0)
    {
        var reader = new RecordReader(Source.Stream, Source.Path, delimiter ?? Delimiter);
        reader.SkipLines(Math.Max(_skippedLines, firstLine - 1));
        return reader;
    }

    /// <summary>A reader of this rank's lines, from <paramref name="firstLine"/> on.</summary>
    public RecordReader OpenShare(long firstLine)
    {
        RecordReader Open(TextShare share) => new RecordReader(Source.Stream, Source.Path, Delimiter, share).From(firstLine);
        return Open(Source.Team.IsSpread && Text.HasQuote ? Text.Share.BetweenRecords(Source.Team, Open) : Text.Share);
    }

    /// <summary>The columns of a table of this width, from 0, that the user did not leave out.</summary>
    public List<int> KeptColumns(int width) => Source.Options.SkipColumns.All(column => column >= 1 && column <= width)
        ? [.. Enumerable.Range(0, width).Where(column => !Source.Options.SkipColumns.Contains(column + 1))]
        : throw Source.Error($"--skip-columns takes numbers from 1 to {width}, the columns of this table.");

    /// <summary>The dialect for results: with semicolons where the source's spreadsheet expects them.</summary>
    public TextDialect Dialect(char decimalMark) =>
        new(Delimiter == ";" || decimalMark == ',' ? ';' : ',', decimalMark, !Text.WasPlain || Source.Format == MatrixFormat.Xlsx);

    public MatrixFormatException Error(long line, int column, string cause) =>
        Source.Error($"{LineWord} {line}, column {column + 1}: {cause}");

    private (string Delimiter, List<SampleRow> Sample) Detect(bool byWidth)
    {
        var lines = OpenReader(RecordReader.None);
        var top = new HashSet<string>([RecordReader.Blanks, RecordReader.None]);
        for (var count = 0; count < 1000 && Source.Stream.Position < 1 << 22 && lines.Read(); count += lines.StartsAsComment ? 0 : 1)
            top.UnionWith(Delimiters.Where(lines.Text(0).Contains));

        // Each delimiter is tried only while an earlier one may still lose to it.
        var trials = new List<(string Delimiter, List<SampleRow> Sample, int Score)>();
        foreach (var delimiter in Delimiters.Where(delimiter => top.Contains(delimiter) || lines.Line <= 1))
        {
            var sample = SampleRow.Take(OpenReader(delimiter), Marks);
            var rows = sample.FindAll(row => !row.IsComment);
            trials.Add((delimiter, sample, rows.Count(row => byWidth ? row.Width > 1 : IsSplitWell(row, delimiter))));
            if (2 * trials[^1].Score > rows.Count && !MayBeBlanks(delimiter, rows))
                break;
        }

        var most = trials.Max(trial => trial.Score);
        var best = most > 0
            ? trials.Find(trial => 2 * trial.Score >= most)
            : trials.FirstOrDefault(trial => 2 * trial.Sample.Count(row => row.Width > 1) > trial.Sample.Count, trials[^1]);
        var blanks = trials.Find(trial => trial.Delimiter == RecordReader.Blanks);
        var doubtful = MayBeBlanks(best.Delimiter, best.Sample.FindAll(row => !row.IsComment));
        if (doubtful && blanks.Sample is not null && IsRegular(blanks.Sample))
            best = blanks;
        return (best.Delimiter, best.Sample);
    }

    private bool IsSplitWell(SampleRow row, string delimiter) =>
        (row.Width > 1 || delimiter == RecordReader.None)
        && row.Cells.Any(cell => cell.Kind is CellKind.Number or CellKind.Missing)
        && (delimiter != "," || Source.Options.DecimalMark != ',' || row.Cells.Any(cell => cell.Quoted));

    /// <summary>Whether commas may be decimal marks in "1,5 2,5", or tabs may only serve to line up columns.</summary>
    private static bool MayBeBlanks(string delimiter, List<SampleRow> rows)
    {
        static bool JoinsNumbers(SampleCell cell) =>
            cell is { IsText: true, Quoted: false }
                && cell.Text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [.., [.., >= '0' and <= '9'], var last]
            && last.All(character => char.IsAsciiDigit(character) || character is '-' or '+' or '.' or 'e' or 'E');

        return delimiter switch
        {
            "," => rows.Any(row => row.Cells.Skip(1).Any(JoinsNumbers)),
            "\t" =>
                rows.Any(row => row.Cells.Skip(1).Any(JoinsNumbers))
                    || rows.Where(row => row.HasNumber).DistinctBy(row => row.Width).Count() > 1,
            _ => false,
        };
    }

    private static bool IsRegular(List<SampleRow> sample)
    {
        var rows = sample.Where(row => !row.IsComment).SkipWhile(row => row[row.Width - 1].IsText).ToList();
        return rows.Count > 0 && rows.All(row => row.Width == rows[0].Width && !row.Cells.Skip(1).Any(cell => cell.IsText));
    }
}
