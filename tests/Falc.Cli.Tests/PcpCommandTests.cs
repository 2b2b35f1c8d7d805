using Falc.IO.Media;

namespace Falc.Cli.Tests;

public class PcpCommandTests : SolvingTest
{
    [Theory]
    [InlineData("csv")]
    [InlineData("npy")]
    [InlineData("mat")]
    [InlineData("mtx")]
    public void TheSensorFaultsAreFoundAndLabelled(string format)
    {
        Solve($"pcp samples/exact/rooms.csv --format {format}");
        Assert.Equal((3, 23, ""), (Figure("rank"), Figure("outliers"), Warnings()));
        Assert.Equal(["2025-04-17", "north-307", "30.75"], Table("outliers.csv")[1][..3]);
        Assert.True(File.Exists(Path.Join(Results, $"sparse.{format}")));
        Assert.Equal(8.6, Values("sparse")[47, 22], 1e-3);
        Assert.Equal(("2025-04-17", "north-307"), (Data("u").RowLabels![47], Data("v").RowLabels![22]));
    }

    [Theory]
    [InlineData("")]
    [InlineData("--schedule paper")]
    public void AGeneratedInstanceIsRecovered(string options)
    {
        Solve("generate pcp --rows 80 --rank 3 -o ~/planted");
        Solve($"pcp ~/planted/data.npy {options}");
        AssertClose(Values("low-rank", "planted"), Values("low-rank"), 1e-3);
        AssertClose(Values("sparse", "planted"), Values("sparse"), 1e-3);
    }

    [Fact]
    public void NoiseIsPointedOutAndEstimated()
    {
        Solve("generate pcp --rows 80 --rank 2 --noise 0.01 -o ~/planted");
        Assert.Contains("--noise auto", Solve("pcp ~/planted/data.npy -o ~/exact").Error);
        Solve("pcp ~/planted/data.npy --noise auto");
        Assert.InRange(Figure("noise") / (80 * 0.01 / Math.Sqrt(3)), 0.8, 1.4);
        AssertClose(Values("low-rank", "planted"), Values("low-rank"), 0.05);
        Assert.Contains("no larger than the noise", Assert.Single(Warnings().Split('\n')));
    }

    [Fact]
    public void ANoiseEstimateThatALimitCutShortGetsAWarning()
    {
        Solve("pcp samples/exact/rooms.csv --noise auto --max-iterations 2", code: 3);
        Assert.Contains("cut short", Warnings());
    }

    [Fact]
    public void AColumnInOtherUnitsIsPointedOutAndScaled()
    {
        SaveChanged("mixed.csv", Sample("exact/rooms.csv"), (_, column, value) => column == 4 ? 1000 * value : value);
        Assert.Contains("warning: Column '5' ", Solve("pcp ~/mixed.csv -o ~/plain").Error);
        Solve("pcp ~/mixed.csv --scale-columns");
        Assert.Equal("", Warnings());
        Assert.Equal(8.6, Values("sparse")[47, 22], 0.01);
    }

    [Fact]
    public void SpoiledColumnsAreNamed()
    {
        Solve("generate pcp --rows 40 --rank 2 -o ~/planted");
        SaveChanged("spoiled.csv", Values("low-rank", "planted"), (row, column, value) => column == 6 ? 3 * Math.Sin(row * row) : value);
        Assert.Contains("1 of 40 columns are outliers, the largest first: 7", Solve("pcp ~/spoiled.csv --outliers columns").Output);
    }

    [Fact]
    public void TheLowRankPartCanBeKeptNonnegative()
    {
        SaveChanged("lowered.csv", Sample("exact/rooms.csv"), (_, _, value) => value - 19);
        Solve("pcp ~/lowered.csv --nonnegative --tol 1e-4 --gap 1e-2");
        Assert.InRange(Values("low-rank").Values.ToArray().Min(), -0.02, 0.02);
    }

    [Theory]
    [InlineData("pcp samples/exact/rooms.csv", "--noise-path", "--noise", "5,1")]
    [InlineData("pcp samples/exact/rooms.csv", "--weight-path", "--sparse-weight", "0.2,0.1")]
    [InlineData("complete samples/gaps.csv", "--noise-path", "--noise", "5,1")]
    [InlineData("bp samples/bp-a.csv samples/bp-b.csv", "--noise-path", "--noise", "5,1")]
    public void APathAgreesWithSingleSolves(string line, string pathOption, string option, string values)
    {
        Solve($"{line} {pathOption} {values}");
        var rows = Table("path.csv")[1..];
        Assert.Equal(values.Split(','), rows.Select(row => row[1]));
        Assert.All(rows, row => Assert.True(File.Exists(Path.Join(Results, row[0], "report.json"))));
        foreach (var row in rows)
        {
            Solve($"{line} {option} {row[1]} --force");
            Assert.Equal(1, double.Parse(row[3], System.Globalization.CultureInfo.InvariantCulture) / Figure("objective"), 3e-4);
        }
    }

    [Fact]
    public void TheBallLeavesTheBackground()
    {
        Solve("pcp samples/clip");
        var background = Clip.Read(Path.Join(Results, "background"), new FrameSelection(), copies: 1);
        Assert.Equal(30, background.Data.Columns);
        for (var frame = 0; frame < 30; frame++)
            AssertClose(Pictures.Wall(), Matrix.FromColumnMajor(background.Data.Column(frame), 48, 64), 1);
    }
}
