using Falc.Tasks;
using Falc.Tests.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Tasks;

public class AnomalyTests
{
    [Theory]
    [InlineData(200, 25, 3, 0)]
    [InlineData(1500, 10, 3, 0.2)]
    [InlineData(400, 3, 1, 0)]
    [InlineData(40, 150, 2, 0.1)]
    public void PlantedFaultsAreFoundAndCleanScoresAreStandard(int rows, int columns, int rank, double missingShare)
    {
        var planted = new Planted(1);
        var signal = Product(
            planted.Gaussian(rows, rank), Map(planted.Gaussian(rank, columns), value => value + Math.CopySign(0.5, value)));
        var clean = planted.WithGaps(Sum(signal, planted.Gaussian(rows, columns), 0.1), missingShare);
        bool IsFaulty(int i, int j) => i % (rows / 5) == 3 && j == i % columns && !double.IsNaN(clean[i, j]);
        Matrix InUnits(double fault) =>
            Build(rows, columns, (i, j) => (clean[i, j] + 7 + (IsFaulty(i, j) ? fault : 0)) * Math.Pow(10, (j % 7) - 3));

        var calm = AnomalyDetection.Solve(InUnits(0));
        Assert.InRange(calm.Anomalies.Count, 0, 1);
        Assert.Equal(1, Length(calm.Scores) / Math.Sqrt(calm.Scores.Values.Length - calm.Scores.Values.Count(double.NaN)), 0.06);
        Assert.Equal((SolverStatus.Optimal, rank), (calm.Status, calm.Rank));
        Assert.Equal(0.05, calm.ExpectedFalseAlarms, 1e-6);

        var found = AnomalyDetection.Solve(InUnits(3));
        var faults = Enumerable.Range(0, rows).Count(i => IsFaulty(i, i % columns));
        Assert.Equal(faults, found.Anomalies.Count(anomaly => IsFaulty(anomaly.Row, anomaly.Column) && anomaly.Score > 0));
        Assert.InRange(found.Anomalies.Count, faults, faults + 1);
        Assert.All(
            Enumerable.Range(0, rows).OrderByDescending(i => found.RowScores[i]).Take(faults), i => Assert.True(IsFaulty(i, i % columns)));
    }

    [Theory]
    [InlineData(7)]
    [InlineData(48)]
    public void ASeriesIsComparedWithItsOtherCycles(int period)
    {
        var planted = new Planted(2);
        bool IsEvent(int i) => i is >= 900 and < 904;
        var series = Build(2000, 1, (i, _) =>
            (0.002 * i) + (3 * Math.Sin(2 * Math.PI * i / period)) + (0.1 * planted.Gaussian()) + (IsEvent(i) ? 2 : 0));
        var result = AnomalyDetection.Solve(series);

        Assert.Equal(period, result.Period);
        Assert.Equal([900, 901, 902, 903], result.Anomalies.Select(anomaly => anomaly.Row).Order());
        Assert.Equal(series[901, 0] - 2, result.Expected[901, 0], 0.5);
    }

    [Fact]
    public void ARandomWalkHasNoPeriodAndItsSpikeStandsOut()
    {
        var planted = new Planted(3);
        var level = 0.0;
        var result = AnomalyDetection.Solve(Build(1500, 1, (i, _) => (level += planted.Gaussian()) + (i == 700 ? 9 : 0)));
        Assert.Equal((null, 700), (result.Period, Assert.Single(result.Anomalies).Row));
    }

    [Fact]
    public void HeavyTailsAndNoiseThatGrowsWithTheLevelRaiseNoFlood()
    {
        var planted = new Planted(4);
        var signal = planted.LowRank(1000, 12, 2);
        var laplace = AnomalyDetection.Solve(
            Map(signal, value => value + (0.1 * Math.Log(planted.Random.NextDouble() / planted.Random.NextDouble()))));
        Assert.InRange(laplace.Threshold, 6, 12);
        Assert.InRange(laplace.Anomalies.Count, 0, 1);

        var sizes = Build(1000, 1, (_, _) => 1 + (9 * planted.Random.NextDouble()));
        var growing = AnomalyDetection.Solve(Build(1000, 12, (i, j) => sizes[i, 0] * (j + 1) * (1 + (0.02 * planted.Gaussian()))));
        Assert.InRange(growing.Anomalies.Count, 0, 2);
    }

    [Fact]
    public void ManyGrossFaultsAreNotTakenForHeavyTails()
    {
        var planted = new Planted(5);
        var faults = Map(planted.Outliers(500, 20, 0.06, 8), value => value + (2 * Math.Sign(value)));
        var result = AnomalyDetection.Solve(Sum(Sum(planted.LowRank(500, 20, 2), planted.Gaussian(500, 20), 0.1), faults));
        Assert.Equal(faults.Values.Length - faults.Values.Count(0.0), result.Anomalies.Count, 2.0);
    }

    [Fact]
    public void ConstantColumnsAndRareFlagsRaiseNoAlarm()
    {
        var planted = new Planted(6);
        var signal = Sum(planted.LowRank(300, 8, 1), planted.Gaussian(300, 8), 0.1);
        var table = Build(300, 8, (i, j) => j == 0 ? 0.3 + (1e-16 * planted.Gaussian()) : j == 1 ? (i % 40 == 0 ? 1 : 0) : signal[i, j]);
        Assert.Empty(AnomalyDetection.Solve(table).Anomalies);
        Assert.Equal(300, RobustPca.Solve(table, new() { ScaleColumns = true }).Sparse.Column(0).Count(0.0));
    }

    [Fact]
    public void OddTablesGetAnAnswerOrACause()
    {
        var constant = AnomalyDetection.Solve(Build(9, 2, (_, j) => j == 0 ? 4 : double.NaN));
        Assert.Equal((4, 0, double.NaN), (constant.Expected[3, 0], constant.Scores[3, 0], constant.Expected[3, 1]));
        Assert.Contains(constant.Warnings, warning => warning.StartsWith("No pattern", StringComparison.Ordinal));
        var tiny = Assert.Throws<ArgumentException>(() => AnomalyDetection.Solve(new Matrix(3, 3)));
        Assert.Contains("at least 5 samples", tiny.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1.959963985, 0.05)]
    [InlineData(3.290526731, 1e-3)]
    [InlineData(6, 1.973175290e-9)]
    public void TheNormalTailHasItsTabulatedValues(double score, double chance)
    {
        Assert.Equal(1, TailLaw.Normal.Beyond(score) / chance, 1e-7);
        Assert.Equal(score, TailLaw.Normal.Quantile(chance), 1e-7);
    }
}
