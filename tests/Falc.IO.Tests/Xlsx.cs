using System.IO.Compression;

namespace Falc.IO.Tests;

/// <summary>Makes small workbooks. A cell is a number, a date, a text, an error such as "#N/A", a formula's XML, or null.</summary>
internal static class Xlsx
{
    private const string Schemas = "http://schemas.openxmlformats.org";
    private const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";

    public static byte[] Make(params (string Name, object?[][] Rows)[] sheets) => MakeIn("xl/", sheets);

    public static byte[] MakeIn(string folder, params (string Name, object?[][] Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(xml);
            }

            static string Link(string id, string kind, string target) =>
                $"<Relationship Id='{id}' Type='{Schemas}/officeDocument/2006/relationships/{kind}' Target='{target}'/>";
            static string Links(IEnumerable<string> links) =>
                $"<Relationships xmlns='{Schemas}/package/2006/relationships'>{string.Concat(links)}</Relationships>";

            Add("_rels/.rels", Links([Link("w", "officeDocument", folder + "workbook.xml")]));
            var links = sheets.Select((_, k) => Link($"s{k}", "worksheet", $"worksheets/s{k}.xml"));
            Add(folder + "_rels/workbook.xml.rels", Links(links.Append(Link("t", "styles", "styles.xml"))));
            Add(folder + "styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14' "
                + "applyNumberFormat='1'/></cellXfs></styleSheet>");
            var list = string.Concat(sheets.Select((sheet, k) => $"<sheet name='{sheet.Name}' sheetId='{k + 1}' r:id='s{k}'/>"));
            Add(folder + "workbook.xml", $"<workbook {Main} xmlns:r='{Schemas}/officeDocument/2006/relationships'>"
                + $"<sheets>{list}</sheets><calcPr fullCalcOnLoad='1'/></workbook>");
            foreach (var (index, sheet) in sheets.Index())
            {
                var rows = sheet.Rows.Select((row, r) =>
                    $"<row r='{r + 1}'>{string.Concat(row.Select((cell, c) => Cell($"{(char)('A' + c)}{r + 1}", cell)))}</row>");
                Add($"{folder}worksheets/s{index}.xml", $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(string place, object? value) => value switch
    {
        null => "",
        string and ['#', ..] => $"<c r='{place}' t='e'><v>{value}</v></c>",
        string and ['<', ..] => $"<c r='{place}'>{value}</c>",
        string => $"<c r='{place}' t='inlineStr'><is><t>{value}</t></is></c>",
        DateTime date => $"<c r='{place}' s='1'><v>{(int)date.ToOADate()}</v></c>",
        _ => FormattableString.Invariant($"<c r='{place}'><v>{value}</v></c>"),
    };
}
