using System.IO.Compression;
using System.Text;

namespace Falc.IO.Tests;

public class TextReadingTests : FileTest
{
    private const string Usual = "1.5 -2; NaN 6000; 7 0.25";

    [Theory]
    [InlineData("1.5,-2\n,6e3\n7,0.25")]
    [InlineData("\uFEFF1.5,-2\r\nNA,6000\r\n7,.25\r\n\u001A")]
    [InlineData("1.5,-2\r?,6000\r7,0.25\r")]
    [InlineData("1.5, -2\nnull, 6000\n7, 0.25\n")]
    [InlineData("1.5,-2,\nNaN,6000,\n7,0.25,\n")]
    [InlineData("1,5;-2\n;6.000\n7;0,25\n")]
    [InlineData("1,5\t\u22122\n\t6\u00A0000\n7\t25%\n")]
    [InlineData("1,5 -2\nNA 6000\n7 0,25\n")]
    [InlineData("\"1,5\",-2\n,6000\n7,\"0,25\"\n")]
    [InlineData("\"1.5\",\"-2\"\n\"\",\"6,000\"\n\"7\",\"0.25\"\n")]
    [InlineData("$1.50|(2)\n#N/A|6'000\n+7|0.25\n")]
    [InlineData("  1.5D+00   -2.0\n  nan   6.0d3\n  7   2.5E-1\n")]
    [InlineData("1.5\t\t-2\nNaN\t6000\n7\t\t0.25\n")]
    [InlineData("# made by a script, \"today\n1.5,-2\n% 1,2\n#N/A,6000\n\n,\n7,0.25\n// end\n")]
    [InlineData("sep=;\n1.5;-2\n;6000\n7;0.25\n")]
    [InlineData("Sensor export\n\n1.5,-2\n,6000\n7,0.25\n\nSource: the lab\n")]
    [InlineData("Sensor export\n1.5,-2\n,6000\n7,0.25\n")]
    [InlineData("Run 7\n\n1.5 -2\nNaN 6000\n7 0.25\n")]
    [InlineData("```csv\n1.5,-2\n,6000\n7,0.25\n```\n")]
    public void SpellingsGiveTheSameMatrix(string text)
    {
        var data = MatrixFile.Read(Save(text));
        Assert.Equal((Usual, "", ""), (Show(data), Show(data.RowLabels), Show(data.ColumnLabels)));
    }

    [Theory]
    [InlineData("a,b\n1.5,-2\n,6000\n7,0.25\n", "", "a|b")]
    [InlineData("a,b\n1.5,-2,\nNA,6000,\n7,0.25,\n", "", "a|b")]
    [InlineData("# a,b\n1.5,-2\n,6000\n7,0.25\n", "", "a|b")]
    [InlineData("a,b\n(m),(s)\n1.5,-2\n,6000\n7,0.25\n", "", "a|b")]
    [InlineData("0,1\n1.5,-2.0\n,6000.0\n7.0,0.25\n", "", "0|1")]
    [InlineData("\"a,\"\"x\"\"\",\"b\nc\"\n1.5,-2\n,6000\n7,0.25\n", "", "a,\"x\"|b\nc")]
    [InlineData("x,1.5,-2\ny,,6000\nz,7,0.25\n", "x|y|z", "")]
    [InlineData("#1,1.5,-2\ny,,6000\n% z,7,0.25\n", "#1|y|% z", "")]
    [InlineData(",0,1\n0,1.5,-2\n1,,6000\n2,7,0.25\n", "0|1|2", "0|1")]
    [InlineData("Unnamed: 0,a,b\n5,1.5,-2\n3,,6000\n9,7,0.25\n", "5|3|9", "a|b")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",1.5,-2\n\"2\",NA,6000\n\"3\",7,0.25\n", "1|2|3", "V1|V2")]
    [InlineData("\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" NA 6000\n\"3\" 7 0.25\n", "1|2|3", "V1|V2")]
    [InlineData("country,2019,2020\nNA,1.5,-2\nUS,,6000\nDE,7,0.25\n", "NA|US|DE", "2019|2020")]
    [InlineData("Title,,\nRate,100,\n,,\nday,a,b\n2024-01-01 10:00,1.5,-2\n2024-01-01 11:00,,6000\n2024-01-01 12:00,7,0.25\n,,\n",
        "2024-01-01 10:00|2024-01-01 11:00|2024-01-01 12:00", "a|b")]
    [InlineData("Tag;a;b\n01.02.2024;1,5;-2\n02.02.2024;;6000\n03.02.2024;7;0,25\n", "01.02.2024|02.02.2024|03.02.2024", "a|b")]
    [InlineData("site,day,a,b\nx,mon,1.5,-2\nx,tue,,6000\ny,mon,7,0.25\n", "x / mon|x / tue|y / mon", "a|b")]
    [InlineData("a,b,species\n1.5,-2,x\n,6000,y\n7,0.25,y\n", "x|y|y", "a|b")]
    [InlineData("site,a,b,remark\nx,1.5,-2,\ny,,6000,check\nz,7,0.25,\nTotal,8.5,5998.25,\n", "x|y|z", "a|b")]
    [InlineData(",,,\n,site,a,b\n,x,1.5,-2\n,y,,6000\n,z,7,0.25\n", "x|y|z", "a|b")]
    [InlineData("name,a,b\nA|B; 3,1.5,-2\nNew York 12,,6000\n5\" disk,7,0.25\n", "A|B; 3|New York 12|5\" disk", "a|b")]
    public void LabelsAreSetApart(string text, string rows, string columns)
    {
        var data = MatrixFile.Read(Save(text));
        Assert.Equal((Usual, rows, columns), (Show(data), Show(data.RowLabels), Show(data.ColumnLabels)));
    }

    [Theory]
    [InlineData("5", "5")]
    [InlineData("1,2,3", "1 2 3")]
    [InlineData("0\n1.5\n2\n", "0; 1.5; 2")]
    [InlineData("signal strength\n1\n\"\"\n2\n", "1; NaN; 2")]
    [InlineData("1,5\n2,25\n", "1 5; 2 25")]
    [InlineData("1,234;2,500\n3;4\n", "1.234 2.5; 3 4")]
    [InlineData("1.234\t2.500\n3\t4\n", "1.234 2.5; 3 4")]
    [InlineData(",2,3\n4,5,6\n7,8,9\n", "NaN 2 3; 4 5 6; 7 8 9")]
    [InlineData("a,1,2,3\nb,4,5,6\n", "1 2 3; 4 5 6")]
    [InlineData("h,a,b\nx,,\ny,1,2\n", "NaN NaN; 1 2")]
    [InlineData("Inf,-inf\n1,2\n", "Infinity -Infinity; 1 2")]
    [InlineData("time,a\n0.5,1\n1.5,2\n", "0.5 1; 1.5 2")]
    public void SmallTablesKeepAllTheirCells(string text, string expected) => Assert.Equal(expected, Show(MatrixFile.Read(Save(text))));

    [Theory]
    [InlineData("1,2,3\n4,oops,6\n7,8,9\n", "line 2, column 2|'oops'|--missing")]
    [InlineData("1,oops,3\n4,5,6\n7,8,9\n", "line 1, column 2|--header")]
    [InlineData("1O,2,3\n4,5,6\n", "line 1, column 1|'1O'")]
    [InlineData("1,2\n3,4\noops,6\n", "line 3, column 1")]
    [InlineData("a,b\n1,2\n3,4..5\n", "line 3, column 2")]
    [InlineData("a,b\n1,5 kg\n3,6 kg\n", "line 2, column 2|--skip-columns")]
    [InlineData("NA,1\noops,2\nNA,3\n", "line 2, column 1")]
    [InlineData("a,b\n1,oops\n2,NA\n", "line 2, column 2")]
    [InlineData("1,2\n3,.\n", "'.'")]
    [InlineData("1,2\n3,-\n", "'-'")]
    [InlineData("1,2\n3,4e\n", "'4e'")]
    [InlineData("1,2\n3,--4\n", "'--4'")]
    [InlineData("2019,2020\n3,4\n", "--header")]
    [InlineData("1.2.3\n4\n5\n", "line 1")]
    [InlineData("#DIV/0!,2\n3,4\n5,6\n", "line 1, column 1|#DIV/0!")]
    [InlineData("1,2\n#####,4\n5,6\n", "line 2, column 1")]
    [InlineData("1,2,3\n4,5\n7,8,9\n", "line 2 has 2 cells")]
    [InlineData("1,2\n3,4,5\n6,7,8\n", "line 1 has 2 cells")]
    [InlineData("a,1\nb,2,3\nc,4,5\n", "line 1 has 2 cells")]
    [InlineData("h,x,y\na,1\nb,2,3\nc,4,5\n", "line 2 has 2 cells")]
    [InlineData("1,2\n3,4\n\nsecond table\n5,6\n", "line 4")]
    [InlineData("1.5;2.5\n3,5;4.5\n", "line 2, column 1|--decimal")]
    [InlineData("1.234;2\n3;4\n", "'1.234'|--decimal")]
    [InlineData("1,234\t2\n3\t4\n", "'1,234'|--decimal")]
    [InlineData("value\n1,5\n2,5\n", "--decimal comma|--delimiter")]
    [InlineData("0,1,2\n3,4,5\n", "--header")]
    [InlineData("1,1e999\n3,4\n", "too large")]
    [InlineData("1,2\n3,1+2j\n", "complex")]
    [InlineData("a,b\n", "no numbers")]
    [InlineData("\n# nothing\n", "no numbers")]
    [InlineData("", "empty")]
    public void FaultsAreNamed(string text, string words) => AssertRefused(Save(text), words);

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void EncodingsAreDetected(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        var data = MatrixFile.Read(Save([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Größe\tb\n1\t2\n")]));
        Assert.Equal(("1 2", "Größe|b"), (Show(data), Show(data.ColumnLabels)));
        Assert.Contains(data.Notes, note => note.Contains("encoding", StringComparison.Ordinal));
    }

    [Fact]
    public void OptionsSettleWhatIsOpen()
    {
        string Read(string text, ReadOptions options) => Show(MatrixFile.Read(Save(text), options));

        Assert.Equal("1.5; 2", Read("value\n1,5\n2\n", new() { DecimalMark = ',' }));
        Assert.Equal("1234 2", Read("1.234;2\n", new() { DecimalMark = ',' }));
        Assert.Equal("0 1 2; 3 4 5", Read("0,1,2\n3,4,5\n", new() { HasHeader = false }));
        Assert.Equal("4 5", Read("0,1,2\n3,4,5\n", new() { HasHeader = true, LabelColumns = 1 }));
        Assert.Equal("1 2; 2 3", Read("id,a\n1,2\n2,3\n", new() { LabelColumns = 0 }));
        Assert.Equal("1 2", Read("9 \"9\n1~2\n", new() { SkipRows = 1, Delimiter = "~" }));
        Assert.Equal("1; 3", Read("1,5 kg\n3,6 kg\n", new() { SkipColumns = [2] }));
        Assert.Equal("NaN 2; NaN 4", Read("-999.0,2\n-,4\n", new() { MissingMarks = ["-999", "-"] }));
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        Assert.Equal("вес|b", Show(MatrixFile.Read(Save(cyrillic.GetBytes("вес,b\n1,2\n")), new() { Encoding = cyrillic }).ColumnLabels));
        AssertRefused(Save("a,b\n1,2\n3,4\n"), "line 1, column 1", new() { HasHeader = false });
    }

    [Fact]
    public void EvidenceAndFaultsFarDownAreFound()
    {
        var top = string.Concat(Enumerable.Repeat("1.234;2\r\n", 30_000));
        Assert.Equal(1234, MatrixFile.Read(Save(top + "0,5;1\r\n")).ToDense()[0, 0]);
        AssertRefused(Save(top + "0.5;x\r\n"), "line 30001, column 2");
    }

    [Fact]
    public void GzipIsUnpackedAndMustBeWhole()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(1, 500).Select(k => $"{k}.5\n"))));
        Assert.Equal(500, MatrixFile.Read(Save(packed.ToArray(), "in.csv.gz")).Rows);
        AssertRefused(Save(packed.ToArray()[..^200], "cut.csv.gz"), "cut short");
    }
}
