using Falc.Tests.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Tasks;

/// <summary>Columns that rest, are skewed or hold marks, and gaps that the held-out cells do not stand for.</summary>
public class AwkwardTableTests
{
    private readonly Planted _planted = new(5);

    [Fact]
    public void ASeriesThatMostlyRestsHasItsPeriodFound()
    {
        var sales = Build(24 * 50, 1, (i, _) => i % 24 is >= 9 and < 17 ? Math.Round(50 + (5 * _planted.Gaussian())) : 0);
        sales[(24 * 20) + 12, 0] = 0;
        sales[(24 * 30) + 2, 0] = 50;
        var result = AnomalyDetection.Solve(sales);
        Assert.Equal(24, result.Period);
        Assert.Equal([492, 722], result.Anomalies.Take(2).Select(anomaly => anomaly.Row).Order());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RainAndRareCountsAreNoAnomaliesUntilTheyAreExtreme(bool isCount)
    {
        double Draw() => -Math.Log(1 - _planted.Random.NextDouble());
        var table = Build(800, 4, (_, _) => isCount ? Math.Floor(0.8 * Draw()) : _planted.Random.NextDouble() < 0.3 ? Draw() : 0);
        Assert.InRange(AnomalyDetection.Solve(table).Anomalies.Count, 0, 1);
        table[77, 2] = 25;
        Assert.Equal(77, AnomalyDetection.Solve(table).Anomalies[0].Row);
    }

    [Theory]
    [InlineData(-999.9, 0, true)]
    [InlineData(-99, 5, true)]
    [InlineData(-1, 30, false)]
    public void AMarkIsToldFromTheEndOfARange(double value, int kinds, bool isMark)
    {
        var table = Build(300, 3, (i, _) => i % 30 == 0 ? value : kinds > 0 ? _planted.Random.Next(kinds) : _planted.Gaussian());
        Assert.Equal(isMark, Imputation.Solve(table).Warnings.Any(warning => warning.Contains("--missing", StringComparison.Ordinal)));
    }

    [Fact]
    public void FillsAreJudgedWhereTheGapsAre()
    {
        var related = _planted.LowRank(400, 5, 1);
        var table = Build(400, 6, (i, j) => j < 5 ? related[i, j] : i % 5 == 0 ? double.NaN : _planted.Gaussian());
        Assert.Contains("no better", Assert.Single(Imputation.Solve(table).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void AGapTooLongToTestIsNamed()
    {
        var level = 0.0;
        var walk = Build(600, 1, (i, _) => i is >= 300 and < 450 ? double.NaN : level += _planted.Gaussian());
        Assert.Contains("a gap of 150 rows", Assert.Single(Imputation.Solve(walk).Warnings), StringComparison.Ordinal);
    }
}
