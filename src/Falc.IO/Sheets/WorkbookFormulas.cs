using System.IO.Compression;
using System.Xml;
using Falc.IO.Storage;

namespace Falc.IO.Sheets;

/// <summary>
/// Finds formulas that were never calculated, as libraries write them. ExcelDataReader shows those as empty cells, or as zeros.
/// </summary>
internal static class WorkbookFormulas
{
    private const string Cure = "Open the workbook in Excel or LibreOffice, recalculate it and save it";
    private const int Letters = 26;

    public static void Check(Source source, string sheet)
    {
        using var archive = new ZipArchive(source.Stream, ZipArchiveMode.Read, leaveOpen: true);
        var book = Linked(archive, "", link => link["Type"]?.EndsWith("/officeDocument", StringComparison.Ordinal) == true)
            ?? "xl/workbook.xml";
        var id = Elements(archive, book, "sheet").Where(element => element["name"] == sheet).Select(LinkOf).FirstOrDefault();
        if (id is null || Linked(archive, book, link => link["Id"] == id) is not { } part)
            return;

        var (formulas, zeros) = (0, 0);
        foreach (var (row, column, value) in Formulas(archive, part))
        {
            if (row <= source.Options.SkipRows || source.Options.SkipColumns.Contains(column))
                continue;
            if (value is null)
            {
                throw source.Error($"row {row}, column {column}: the formula has no stored value, and Falc does not calculate it. "
                    + $"{Cure}, or use --skip-columns {column}.");
            }

            (formulas, zeros) = (formulas + 1, zeros + (value == "0" ? 1 : 0));
        }

        if (formulas > 0 && zeros == formulas && Elements(archive, book, "calcPr").Any(calc => calc["fullCalcOnLoad"] is "1" or "true"))
            source.Warn($"every formula has the stored value 0, as when none was ever calculated. {Cure}.");
    }

    /// <summary>The place of each formula, from 1, and its stored value or null.</summary>
    private static IEnumerable<(int Row, int Column, string? Value)> Formulas(ZipArchive archive, string part)
    {
        var (row, column) = (0, 0);
        foreach (var element in Elements(archive, part, "row", "c"))
        {
            if (element.LocalName == "row")
            {
                (row, column) = (int.TryParse(element["r"], out var number) ? number : row + 1, 0);
                continue;
            }

            column = element["r"] is { } place
                ? place.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (Letters * sum) + letter - 'A' + 1)
                : column + 1;

            // A formula may give the empty text.
            var value = element["t"] is "str" or "inlineStr" ? "" : null;
            var isFormula = false;
            var depth = element.IsEmptyElement ? int.MaxValue : element.Depth;
            for (var name = ""; depth < int.MaxValue && element.Read() && element.Depth > depth;)
            {
                name = element.NodeType == XmlNodeType.Element ? element.LocalName : name;
                isFormula |= name == "f";
                value = isFormula && name == "v" && element.NodeType == XmlNodeType.Text ? element.Value : value;
            }

            if (isFormula)
                yield return (row, column, value);
        }
    }

    private static string? LinkOf(XmlReader sheet)
    {
        while (sheet.MoveToNextAttribute())
        {
            if (sheet.LocalName == "id")
                return sheet.Value;
        }

        return null;
    }

    /// <summary>The part that one of a part's links points to. The package itself is the part without a name.</summary>
    private static string? Linked(ZipArchive archive, string part, Func<XmlReader, bool> isWanted)
    {
        var folder = part[..(part.LastIndexOf('/') + 1)];
        var links = Elements(archive, $"{folder}_rels/{part[folder.Length..]}.rels", "Relationship");
        return links.Where(isWanted).Select(link => link["Target"]).FirstOrDefault() is { } target
            ? Uri.UnescapeDataString(new Uri(new Uri("part://package/" + folder), target).AbsolutePath[1..])
            : null;
    }

    /// <summary>One reader, standing on each element of these names in turn. A missing or binary part has none.</summary>
    private static IEnumerable<XmlReader> Elements(ZipArchive archive, string part, params string[] names)
    {
        var entry = archive.Entries.FirstOrDefault(
            entry => entry.FullName.Replace('\\', '/').Equals(part, StringComparison.OrdinalIgnoreCase));
        if (entry is null || part.EndsWith(".bin", StringComparison.OrdinalIgnoreCase))
            yield break;
        using var reader = XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true });
        while (reader.Read())
        {
            if (reader.NodeType == XmlNodeType.Element && names.Contains(reader.LocalName))
                yield return reader;
        }
    }
}
