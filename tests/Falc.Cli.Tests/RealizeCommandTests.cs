namespace Falc.Cli.Tests;

/// <summary>realize from records and from responses with several channels, against planted answers.</summary>
public class RealizeCommandTests : SolvingTest
{
    private const string Records = "realize samples/plant-outputs.csv --inputs samples/plant-inputs.csv";

    [Fact]
    public void RecordsGiveThePlantedSystemWithItsLabels()
    {
        var outcome = Solve($"{Records} --report");
        var (a, d) = (Values("a"), Data("d"));
        Assert.Equal((3, 150), (Figure("rank"), Figure("heldOutSamples")));
        Assert.Equal((1.9 * Math.Cos(0.3)) + 0.8, a[0, 0] + a[1, 1] + a[2, 2], 0.01);
        Assert.Equal(["temperature", "pressure"], d.RowLabels!);
        Assert.Equal(["heater", "valve"], d.ColumnLabels!);
        Assert.Equal(3000 * 0.5 / 0.1, d.Dense![1, 1], 500.0);
        Assert.Equal(3000 * 0.1, Values("noise")[1, 0], 40.0);
        Assert.InRange(Figure("fit"), 0.9, 0.97);
        Assert.Contains("the proof does not cover the refit", outcome.Output);
        var page = File.ReadAllText(Path.Join(Results, "report.html"));
        Assert.Contains("The model on the held-out samples", page);
        Assert.Contains("aria-label=\"pressure\"", page);
    }

    [Fact]
    public void AnOrderThatIsTooLowIsKeptAndWarnedOf()
    {
        Solve($"{Records} --order 1");
        Assert.Equal(1, Values("a").Rows);
        Assert.Contains("The fit is only", Warnings());
    }

    [Fact]
    public void AResponseListsAllOutputsForEachInputInTurn()
    {
        double[] gains = [1, 2, 3, -10, -20, -30];
        SaveChanged("h.csv", new Matrix(30, 6), (t, k, _) => gains[k] * Math.Pow(0.8, t));
        Solve("realize ~/h.csv --input-count 2 --report");
        var (b, c) = (Values("b"), Values("c"));
        Assert.Equal((1, 2, 3), (b.Rows, b.Columns, c.Rows));
        Assert.Equal(0.8, Values("a")[0, 0], 1e-6);
        Assert.Equal(-30, c[2, 0] * b[0, 1], 1e-4);
    }

    [Theory]
    [InlineData("has 40 rows and", "realize samples/plant-outputs.csv --inputs samples/impulse.csv")]
    [InlineData("Give --inputs or --noise, not both", $"{Records} --noise 0.1")]
    [InlineData("--noise is for one row or one column", "realize samples/plant-outputs.csv --noise 0.1")]
    [InlineData("each of 3 inputs needs one for each output", "realize samples/plant-outputs.csv --input-count 3")]
    public void BadInputIsRefused(string words, string line) => AssertRefused(words, Words(line));
}
