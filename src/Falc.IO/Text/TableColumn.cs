namespace Falc.IO.Text;

/// <summary>A column of a table for people, such as predictions or ranked outliers: a heading, and text or a number for each row.</summary>
internal sealed class TableColumn
{
    private readonly string _heading;
    private readonly Func<int, string>? _text;
    private readonly Func<int, double>? _number;

    private TableColumn(string heading, Func<int, string>? text, Func<int, double>? number)
    {
        _heading = heading;
        _text = text;
        _number = number;
    }

    public static TableColumn OfText(string heading, Func<int, string> text) => new(heading, text, null);

    public static TableColumn OfNumbers(string heading, Func<int, double> number) => new(heading, null, number);

    /// <summary>The label at each row's index or, where there are no labels, the index counted from 1.</summary>
    public static TableColumn OfLabels(string heading, IReadOnlyList<string>? labels, Func<int, int> index) =>
        labels is null ? OfNumbers(heading, row => index(row) + 1) : OfText(heading, row => labels[index(row)]);

    /// <summary>Writes a header and <paramref name="rows"/> rows as delimited text.</summary>
    public static void Write(Stream stream, TextDialect dialect, int rows, params TableColumn[] columns)
    {
        var headings = columns.Select(column => column._heading);
        var texts = columns.Where(column => column._text is not null).SelectMany(column => Enumerable.Range(0, rows).Select(column._text!));
        var writer = new CsvWriter(stream, dialect, columns.Length, headings.Concat(texts));
        writer.WriteHeader(headings);
        for (var row = 0; row < rows; row++)
        {
            foreach (var column in columns)
            {
                if (column._text is { } text)
                    writer.Write(text(row));
                else
                    writer.Write(column._number!(row));
            }

            writer.EndRow();
        }
    }
}
