using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Falc.IO.Sheets;
using Falc.IO.Storage;

namespace Falc.IO.Text;

/// <summary>
/// Turns a sheet of an Excel workbook into tab-separated text, so that it is understood by the same rules as a text file.
/// </summary>
internal static class Workbook
{
    private const int RowsSearched = 200;

    public static List<Variable> List(Source source) => With(source, ListSheets);

    /// <summary>Replaces the source's bytes by the text of the chosen sheet, one line for each row.</summary>
    public static void ToText(Source source) => With(source, reader =>
    {
        var sheet = source.Choose(ListSheets(reader), "sheet");
        if (source.Head(1) is [(byte)'P'])
            WorkbookFormulas.Check(source, sheet.Name);
        reader.Reset();
        for (var k = 0; k < sheet.Key; k++)
            reader.NextResult();
        source.RequireDense(reader.RowCount, reader.FieldCount);
        source.Replace(Lines(reader, source.Options.DecimalMark ?? '.'));
        return sheet;
    });

    /// <summary>A cell's text without the characters that would break a line of tab-separated text.</summary>
    public static string OneLine(string text) => text.ReplaceLineEndings(" ").Replace('\t', ' ').Replace('\0', ' ');

    private static T With<T>(Source source, Func<IExcelDataReader, T> use)
    {
        try
        {
            if (source.Head(1) is [(byte)'P'])
                CheckArchive(source);

            // ExcelDataReader looks up Windows-1252 by name.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            source.Stream.Position = 0;
            using var reader = ExcelReaderFactory.CreateReader(source.Stream, new ExcelReaderConfiguration { LeaveOpen = true });
            return use(reader);
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException error)
        {
            throw source.Error("the workbook is protected by a password. Save a copy without one.", error);
        }
        catch (Exception error) when (error is not (MatrixFormatException or InsufficientMemoryException))
        {
            // Damage surfaces from the zip, XML and workbook layers under many types.
            throw source.Error($"it cannot be read as an Excel workbook: {error.Message}", error);
        }
    }

    private static void CheckArchive(Source source)
    {
        using var archive = new ZipArchive(source.Stream, ZipArchiveMode.Read, leaveOpen: true);
        var parts = archive.Entries;
        if (parts.Sum(entry => (double)entry.Length) is > Limits.SpooledBytes and var total)
            throw source.Error($"it expands to {total / 1e9:F1} GB, past the limit of {Limits.SpooledBytes >> 30} GiB.");
        foreach (var entry in parts)
        {
            using var part = new ZipPart(source, entry);
            if (entry.Name.StartsWith("sharedStrings", StringComparison.OrdinalIgnoreCase))
                MemoryBudget.Require(3.0 * entry.Length, $"{source.Path}: its text");
            part.CopyTo(Stream.Null);
        }
    }

    private static List<Variable> ListSheets(IExcelDataReader reader)
    {
        var sheets = new List<Variable>();
        do
        {
            var numbers = 0;
            for (var row = 0; row < RowsSearched && numbers < 2 && reader.Read(); row++)
            {
                numbers += Enumerable.Range(0, reader.FieldCount).Count(column =>
                    SampleCell.KindOf(Encoding.UTF8.GetBytes(CellText(reader, column, '.')), MissingMarks.Usual) == CellKind.Number);
            }

            var hidden = reader.VisibleState is "hidden" or "veryhidden";
            var description =
                (reader.FieldCount == 0 ? "empty" : $"{reader.RowCount}×{reader.FieldCount} cells") + (hidden ? ", hidden" : "");
            sheets.Add(new Variable(reader.Name ?? "", description, numbers > 1 && !hidden, sheets.Count));
        }
        while (reader.NextResult());
        return sheets;
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Lines(IExcelDataReader reader, char decimalMark)
    {
        var line = new StringBuilder();
        while (reader.Read())
        {
            line.Clear();
            for (var column = 0; column < reader.FieldCount; column++)
                line.Append(CellText(reader, column, decimalMark)).Append('\t');
            line.Length = line.Length == reader.FieldCount ? 0 : line.Length - 1;
            yield return Encoding.UTF8.GetBytes(line.Append('\n').ToString());
        }
    }

    private static string CellText(IExcelDataReader reader, int column, char decimalMark) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) switch
        {
            null => "",
            CellError.NA => "#N/A",
            CellError.DIV0 => "\"#DIV/0!\"",
            var error => $"\"#{error}!\"",
        },
        double number => number.ToString(CultureInfo.InvariantCulture).Replace('.', decimalMark),
        bool truth => truth ? "1" : "0",
        DateTime date => date.ToString(
            date.Date <= new DateTime(1899, 12, 31)
                ? "HH:mm:ss"
                : date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF",
            CultureInfo.InvariantCulture),
        var other => AsField(OneLine(Convert.ToString(other, CultureInfo.InvariantCulture) ?? "")),
    };

    private static string AsField(string text) => text.Contains('"') ? Labels.Quote(text) : text;
}
