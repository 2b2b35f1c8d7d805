using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

/// <summary>The models on data for which a plain optimum is of no use.</summary>
public class RealDataTests
{
    [Fact]
    public void CompletionScalesMixedUnitsByItself()
    {
        var planted = new Planted(1);
        var clean = planted.LowRank(300, 12, 2);
        double Unit(int j) => Math.Pow(10, (j % 6) - 2);
        var given = planted.WithGaps(Build(300, 12, (i, j) => Unit(j) * (20 + clean[i, j] + (0.1 * planted.Gaussian()))), 0.2);
        var result = MatrixCompletion.Solve(given, new() { ChooseNoise = true });

        Assert.NotNull(result.ColumnScales);
        Assert.Empty(result.Warnings);
        Assert.InRange(Error(Build(300, 12, (i, j) => (result.Factors[i, j] / Unit(j)) - 20), clean), 0, 0.15);
        Assert.Contains(
            "--scale-columns", Assert.Single(MatrixCompletion.Solve(given, new() { Noise = 1e4 }).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void CompletionDoesNotCentreWhatIsAProduct()
    {
        var planted = new Planted(2);
        var sizes = Product(Build(150, 1, (_, _) => 1 + planted.Uniform(0.9)), Build(1, 25, (_, _) => 1 + planted.Uniform(0.5)));
        var given = planted.WithGaps(Sum(sizes, planted.Gaussian(150, 25), 0.005), 0.6);
        double? ErrorWith(bool? center) => MatrixCompletion.Solve(given, new() { ChooseNoise = true, Center = center }).HeldOutError;

        Assert.InRange(ErrorWith(false)!.Value, 0, 0.8 * ErrorWith(true)!.Value);
        Assert.Equal(1, ErrorWith(null)!.Value / ErrorWith(false)!.Value, 0.15);
    }

    [Theory]
    [InlineData(-200, 600)]
    [InlineData(-1, 5)]
    [InlineData(9999, 20)]
    public void ALikelyMissingMarkIsNamed(double mark, double level)
    {
        var planted = new Planted(3);
        var table = Map(planted.LowRank(200, 5, 1), value => level * (1 + (0.1 * value)));
        Assert.DoesNotContain(RobustPca.Solve(table).Warnings, warning => warning.Contains("--missing", StringComparison.Ordinal));
        var marked = Map(table, value => planted.Random.NextDouble() < 0.05 ? mark : value);
        foreach (var result in (SolverResult[])[RobustPca.Solve(marked), MatrixCompletion.Solve(marked), Imputation.Solve(marked)])
            Assert.Contains(result.Warnings, warning => warning.Contains($"--missing {mark}", StringComparison.Ordinal));
    }

    [Fact]
    public void ASingleSeriesIsSentToItsTask()
    {
        var series = Build(50, 1, (i, _) => Math.Sin(i));
        Assert.Contains("anomalies task", Assert.Single(RobustPca.Solve(series).Warnings), StringComparison.Ordinal);
        Assert.Contains("impute task", Assert.Single(MatrixCompletion.Solve(series).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void NoiseInTheSparsePartIsNamed()
    {
        var planted = new Planted(4);
        var table = Sum(planted.LowRank(200, 25, 3), planted.Gaussian(200, 25), 0.1);
        Assert.Contains("--noise auto", Assert.Single(RobustPca.Solve(table).Warnings), StringComparison.Ordinal);
        var allowed = RobustPca.Solve(table, new() { Noise = RobustPca.EstimateNoise(table) });
        Assert.Contains("anomalies task", Assert.Single(allowed.Warnings), StringComparison.Ordinal);
    }
}
