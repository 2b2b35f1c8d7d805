using Falc.Tasks;
using Falc.Tests.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Tasks;

public class ImputationTests
{
    private static readonly double[] Units = [1e-3, 1, 40, 1e4, 7, 0.2];

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void ATableInTimeIsFilledBetterThanByStraightLines(int runLength)
    {
        var planted = new Planted(1);
        var full = Readings(planted, 1500);
        var starts = Build(1500, 6, (_, _) => planted.Random.NextDouble());
        var given = Build(1500, 6, (i, j) => starts[i / runLength, j] < 0.15 ? double.NaN : full[i, j]);
        var result = Imputation.Solve(given);

        var error = Error(result.Completed, full, given);
        Assert.InRange(error, 0, 0.7 * Error(Recipe.Interpolate(given), full, given));
        Assert.Equal((SolverStatus.Optimal, true), (result.Status, result.UsesOrder));
        Assert.Empty(result.Warnings);
        var columnError = Length(Build(1500, 1, (i, _) => result.Completed[i, 3] - full[i, 3])) / Math.Sqrt(result.Columns[3].Gaps);

        // The test has more cells missing than the table has, so it errs on the high side.
        Assert.InRange(result.Columns[3].HeldOutError / columnError, 0.7, 2);
        Assert.All(
            Enumerable.Range(0, 9000).Where(cell => !double.IsNaN(given.Values[cell])),
            cell => Assert.Equal(given.Values[cell], result.Completed.Values[cell]));
    }

    [Theory]
    [InlineData(200, 20, 0.1)]
    [InlineData(20, 200, 0.2)]
    [InlineData(300, 280, 0.1)]
    public void ALowRankTableWithoutAnOrderIsFilledNearlyToItsNoise(int rows, int columns, double mostError)
    {
        var planted = new Planted(2);
        var clean = planted.LowRank(rows, columns, 2);
        var given = planted.WithGaps(Sum(clean, planted.Gaussian(rows, columns), 0.1), 0.3);
        var result = Imputation.Solve(given);

        Assert.False(result.UsesOrder);
        Assert.InRange(Length(Build(rows, columns, (i, j) => double.IsNaN(given[i, j]) ? result.Completed[i, j] - clean[i, j] : 0))
            / Math.Sqrt(given.Values.Count(double.NaN)), 0, mostError);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ALongGapInOneSeriesFollowsItsPeriod(bool isOneRow)
    {
        var planted = new Planted(3);
        var full = Build(1200, 1, (i, _) => (i % 30 < 9 ? 5 : 1) + (0.05 * planted.Gaussian()));
        var given = Build(1200, 1, (i, _) => i % 170 is > 100 and < 120 ? double.NaN : full[i, 0]);
        var result = Imputation.Solve(isOneRow ? given.Transpose() : given);

        Assert.Equal(30, result.Period);
        Assert.All(Enumerable.Range(0, 1200), i => Assert.Equal(full.Values[i], result.Completed.Values[i], 0.4));
    }

    [Fact]
    public void FillsKeepToSignsFlagsAndBounds()
    {
        var planted = new Planted(4);
        var level = planted.Gaussian(400, 1);
        var full = Build(400, 4, (i, j) => j switch { 0 => Math.Max(0, level[i, 0]), 1 => level[i, 0] > 0 ? 1 : 0, _ => level[i, 0] });
        var given = planted.WithGaps(full, 0.1);
        var bounds = new Dictionary<int, (double, double)> { [2] = (-0.5, 0.25) };
        var completed = Imputation.Solve(given, new() { Bounds = bounds }).Completed;

        double[] Fills(int j) => [.. Enumerable.Range(0, 400).Where(i => double.IsNaN(given[i, j])).Select(i => completed[i, j])];
        Assert.Equal(0, Fills(0).Min());
        Assert.Equal([0.0, 1], Fills(1).Distinct().Order());
        Assert.Equal((-0.5, 0.25), (Fills(2).Min(), Fills(2).Max()));
    }

    [Fact]
    public void AnEmptyRowIsFilledOnlyFromNeighboursThatHelp()
    {
        var planted = new Planted(5);
        var inTime = Readings(planted, 600);
        var filled = Imputation.Solve(Build(600, 6, (i, j) => i is 300 or 301 ? double.NaN : inTime[i, j])).Completed;
        Assert.Equal(inTime[300, 1], filled[300, 1], 0.8);

        var shuffled = planted.LowRank(200, 6, 2);
        var result = Imputation.Solve(Build(200, 6, (i, j) => i == 7 ? double.NaN : shuffled[i, j]));
        Assert.Equal(6, result.Completed.Values.Count(double.NaN));
        Assert.Contains("left missing", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void UnrelatedColumnsGetAWarning()
    {
        var planted = new Planted(6);
        var result = Imputation.Solve(planted.WithGaps(planted.Gaussian(400, 5), 0.05));
        Assert.Contains("no better than each column's mean", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void OddTablesGetAnAnswerOrACause()
    {
        var odd = Imputation.Solve(Matrix.FromArray(new[,] { { 3, double.NaN, 1 }, { double.NaN, double.NaN, 2 }, { 3, double.NaN, 4 } }));
        Assert.Equal((3, double.NaN), (odd.Completed[1, 0], odd.Completed[1, 1]));
        Assert.Contains(odd.Warnings, warning => warning.StartsWith("1 column has no observed cell", StringComparison.Ordinal));
        Assert.Equal(5, Imputation.Solve(Build(1, 1, (_, _) => 5)).Completed[0, 0]);
        Assert.Contains("empty", Refusal(new Matrix(0, 3)), StringComparison.Ordinal);
        Assert.Contains("missing", Refusal(Build(3, 3, (_, _) => double.NaN)), StringComparison.Ordinal);
        Assert.Contains("period of 9", Refusal(new Matrix(20, 2), new() { Period = 9 }), StringComparison.Ordinal);

        static string Refusal(Matrix table, ImputationOptions? options = null) =>
            Assert.Throws<ArgumentException>(() => Imputation.Solve(table, options)).Message;
    }

    [Fact]
    public void ASearchThatIsCutShortIsNeverOptimal()
    {
        var planted = new Planted(7);
        var result = Imputation.Solve(planted.WithGaps(Readings(planted, 300), 0.1), new() { TimeLimit = TimeSpan.Zero });
        Assert.Equal(SolverStatus.TimeLimit, result.Status);
        Assert.Equal(0, result.Completed.Values.Count(double.NaN));
    }

    [Fact]
    public void HiddenCellsComeInRunsLikeTheGaps()
    {
        var table = Build(4000, 2, (i, _) => i % 200 < 16 ? double.NaN : 1);
        var training = GapMimic.Hide(table, isOrdered: true);
        int[] hidden = [.. Enumerable.Range(1, 3999).Where(i => double.IsNaN(training[i, 0]) && !double.IsNaN(table[i, 0]))];
        Assert.InRange(hidden.Length, 368, 400);
        Assert.InRange(hidden.Count(i => !double.IsNaN(training[i - 1, 0])), 10, hidden.Length / 10);
        Assert.All(hidden, i => Assert.Equal(double.NaN, training[i, 1]));
    }

    /// <summary>A daily rhythm and two slow drifts, with noise, in mixed units.</summary>
    private static Matrix Readings(Planted planted, int rows)
    {
        var sources = new Matrix(rows, 3);
        for (var i = 1; i < rows; i++)
        {
            sources[i, 0] = Math.Sin(i * Math.PI / 12);
            for (var k = 1; k < 3; k++)
                sources[i, k] = (0.95 * sources[i - 1, k]) + (0.3 * planted.Gaussian());
        }

        var signal = Product(sources, planted.Gaussian(3, 6));
        return Build(rows, 6, (i, j) => Units[j] * (signal[i, j] + (0.05 * planted.Gaussian())));
    }

    private static double Error(Matrix found, Matrix full, Matrix given) =>
        Length(Build(full.Rows, 6, (i, j) => (found[i, j] - full[i, j]) / Units[j])) / Math.Sqrt(given.Values.Count(double.NaN));
}
