using System.Globalization;
using System.Text.RegularExpressions;
using Falc.Cli.Report;
using Falc.IO.Media;

namespace Falc.Cli.Tests.Report;

public sealed class HtmlReportTests
{
    private static readonly ReportModel Solved = new()
    {
        Title = "Robust PCA",
        Command = "pcp",
        InputName = "data.csv",
        Status = "optimal",
        Objective = 100,
        LowerBound = 99.99,
        Gap = 8.21e-5,
        Residual = 3e-7,
        ResidualTolerance = 1e-6,
        GapTolerance = 1e-4,
        Steps = 30,
        Seconds = 0.5,
    };

    [Fact]
    public void RoundsAProvenGapUp() => Assert.Contains("proven within 0.0083% of optimal", HtmlReport.Render(Solved));

    [Theory]
    [InlineData(null)]
    [InlineData(double.NegativeInfinity)]
    public void ClaimsNoProofWithoutALowerBound(double? bound)
    {
        var page = HtmlReport.Render(Solved with { LowerBound = bound });
        Assert.DoesNotContain("proven", page, StringComparison.OrdinalIgnoreCase);
        Assert.Contains("rests on small residuals", page);
    }

    [Theory]
    [InlineData("iteration-limit", "--max-iterations")]
    [InlineData("time-limit", "--time-limit")]
    [InlineData("cancelled", "--resume \"out\"")]
    [InlineData("stalled", "--gap")]
    [InlineData("infeasible", "--noise")]
    [InlineData("unbounded", "constraint")]
    public void SaysWhatToDoNext(string status, string advice)
    {
        var verdict = Verdict.Of(Solved with { Status = status, ResumeFolder = "out" });
        Assert.Contains(advice, verdict.Advice);
        Assert.DoesNotContain("Solved", verdict.Headline);
    }

    [Fact]
    public void EscapesEveryLabelAndLoadsNothing()
    {
        const string Label = "\"><script>&";
        var panel = new ReportPanel(Label, new Matrix(2, 2)) { RowLabels = [Label, Label], ColumnLabels = [Label, Label] };
        var page = HtmlReport.Render(Solved with
        {
            Title = Label,
            Command = Label,
            InputName = Label,
            Status = "cancelled",
            ResumeFolder = Label,
            Warnings = [Label],
            Notes = [Label],
            Outliers = [new(Label, Label, 1, 2, -1)],
            Panels = [panel, panel with { Frame = new(1, 2, 1), Scale = PanelScale.Diverging }, new(Label, new Matrix(3, 1))],
        });

        Assert.DoesNotContain("<script", page);
        Assert.Contains("&quot;&gt;&lt;script&gt;&amp;", page);
        Assert.DoesNotMatch("href=|url\\(|src=\"(?!data:)", page);
    }

    [Theory]
    [InlineData(0.0, 0.0)]
    [InlineData(7.0, 7.0)]
    [InlineData(1e150, -1e150)]
    [InlineData(1e-150, 3e-150)]
    [InlineData(1e-150, 1e150)]
    [InlineData(1.0, 1.0000000000000002)]
    [InlineData(double.MaxValue, double.MinValue)]
    [InlineData(double.Epsilon, 0.0)]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(double.PositiveInfinity, 1.0)]
    [InlineData(double.PositiveInfinity, double.NegativeInfinity)]
    public void DrawsAnyValuesInsideThePlots(double a, double b)
    {
        var square = Matrix.FromColumnMajor([a, b, b, a], 2, 2);
        ReportPanel[] panels =
        [
            new("map", square), new("frames", square) { Frame = new(2, 1, 1) }, new("row", Matrix.FromColumnMajor([a, b], 1, 2)),
            new("cell", Matrix.FromColumnMajor([a], 1, 1)), new("empty", new Matrix(4, 0)),
        ];
        var page = HtmlReport.Render(Solved with
        {
            Objective = a,
            LowerBound = b,
            Gap = a,
            Residual = b,
            Seconds = a,
            Rank = 0,
            History = [new(1, a, b), new(2, b, null)],
            SingularValues = [a, b],
            Outliers = [new("r", "c", a, b, a - b)],
            Panels = [.. panels, .. panels.Select(panel => panel with { Scale = PanelScale.Diverging })],
        });

        Assert.DoesNotMatch("NaN|Infinity", Regex.Replace(page, "base64,[^\"]*", ""));
        var coordinates = Regex.Matches(page, " d=\"([^\"]*)").SelectMany(path => Regex.Matches(path.Groups[1].Value, "[-0-9.]+"));
        Assert.All(coordinates, number => Assert.InRange(double.Parse(number.Value, CultureInfo.InvariantCulture), 0, 100));
    }

    [Fact]
    public void LeavesOutWhatIsEmpty() => Assert.DoesNotContain("class=\"card\"", HtmlReport.Render(Solved));

    [Theory]
    [InlineData(3000, 300, true)]
    [InlineData(3000, 300, false)]
    [InlineData(256, 128, false)]
    public void ShrinkingKeepsLoneOutliers(int rows, int columns, bool aroundZero)
    {
        var matrix = new Matrix(rows, columns);
        matrix.Values.Fill(1);
        (matrix.Values[0], matrix.Values[^1], matrix.Values[^3]) = (50, -40, double.NaN);
        var blocks = HeatMaps.Shrink(matrix, aroundZero);

        Assert.Equal((HeatMaps.MostCells, HeatMaps.MostCells), (blocks.Rows, blocks.Columns));
        Assert.Equal([50, -40], blocks.Values.ToArray().Where(value => value != 1));
    }

    [Fact]
    public void ThinningKeepsSpikes()
    {
        var points = Plot.Thin(100_001, i => (i, i == 777 ? -3 : i == 100_000 ? 5 : 0));
        Assert.InRange(points.Count, 2, 800);
        Assert.Equal([(777, -3), (100_000, 5)], points.Where(point => point.Y != 0));
    }

    [Fact]
    public void ShowsAnImageAsItIsWithItsGapsMarked()
    {
        var panel = new ReportPanel("image", Matrix.FromColumnMajor([200, double.NaN], 1, 2)) { Frame = new(1, 2, 1) };
        var png = Regex.Match(HtmlReport.Render(Solved with { Panels = [panel] }), "base64,([^\"]*)").Groups[1].Value;
        Assert.Equal([200, 200, 200, 255, 0, 200], PngReader.Read(Convert.FromBase64String(png)).Samples);
    }

    [Theory]
    [InlineData(500435.26, 7, "500,435.3")]
    [InlineData(-0.012345, 3, "−0.0123")]
    [InlineData(9.99e-7, 2, "1e−6")]
    [InlineData(1.5e150, 4, "1.5e150")]
    [InlineData(-0.0, 4, "0")]
    public void WritesNumbersForReading(double value, int digits, string expected) => Assert.Equal(expected, Markup.Number(value, digits));
}
