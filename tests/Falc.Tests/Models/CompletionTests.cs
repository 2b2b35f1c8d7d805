using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

public class CompletionTests
{
    [Theory]
    [InlineData(100, 80, 3, 0.5, 1)]
    [InlineData(30, 200, 2, 0.3, 1e-200)]
    [InlineData(40, 40, 4, 0, 1e150)]
    public void RecoversAPlantedMatrix(int rows, int columns, int rank, double missingShare, double scale)
    {
        var planted = new Planted(1);
        var low = planted.LowRank(rows, columns, rank);
        var result = MatrixCompletion.Solve(planted.WithGaps(Map(low, value => scale * value), missingShare), new() { Tolerance = 1e-9 });

        Assert.Equal((SolverStatus.Optimal, rank), (result.Status, result.Rank));
        Assert.InRange(Error(Map(result.Factors.ToDense(), value => value / scale), low), 0, 1e-7);
        Assert.InRange(result.LowerBound!.Value / scale / Nuclear(low), 1 - 1e-4, 1 + 1e-12);
        AssertOrthonormal(result.Factors.V);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(6, false)]
    [InlineData(6, true)]
    public void AgreesWithTheGeneralProblemOnNoisyCells(double noise, bool published)
    {
        var planted = new Planted(2);
        var data = planted.WithGaps(Sum(planted.LowRank(50, 40, 3), planted.Gaussian(50, 40), 0.3), 0.5);
        int[] observed = [.. Enumerable.Range(0, 2000).Where(cell => !double.IsNaN(data.Values[cell]))];
        double[] values = [.. observed.Select(cell => data.Values[cell])];
        var optimum = NuclearNormMinimization.Solve(
            50, 40, LinearOperator.Select(2000, observed), values, noise, new() { Tolerance = 1e-8, Gap = 1e-7 });
        var result = MatrixCompletion.Solve(data, new() { Noise = noise, PaperSchedule = published ? new() : null });

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(result.LowerBound!.Value / optimum.Objective, 1 - 1.1e-4, 1 + 2e-7);
        Assert.Equal(1, Nuclear(result.Factors.ToDense()) / optimum.Objective, 1.1e-4);
        Assert.InRange(Length(Sum(result.Factors.ToDense(), data, -1)), 0, noise + (1.01e-6 * Length(data)));
    }

    [Fact]
    public void KeepsTheRankLowWhenCellsAreFewAndUneven()
    {
        var planted = new Planted(5);
        var low = planted.LowRank(600, 500, 2);
        var data = Map(low, value => value);
        var random = new Random(5);
        for (var cell = 0; cell < data.Values.Length; cell++)
            data.Values[cell] = random.NextDouble() < (cell % 600 < 20 || cell / 600 < 20 ? 0.9 : 0.06) ? low.Values[cell] : double.NaN;
        var result = MatrixCompletion.Solve(data);

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(Error(result.Factors.ToDense(), low), 0, 1e-4);
        Assert.InRange(result.History.Max(step => step.Rank!.Value), 2, 24);
        Assert.InRange(result.Iterations, 1, 50);
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(17, 1, 0.001)]
    [InlineData(40, 5, 0)]
    [InlineData(40, 5, 0.6)]
    [InlineData(3, 120, 0.1)]
    [InlineData(60, 50, 0.2)]
    public void ShrinksTheSingularValuesOfAFullMatrix(int rows, int columns, double noiseShare)
    {
        var data = new Planted(6).Gaussian(rows, columns);
        var noise = noiseShare * Length(data);
        var optimum = NuclearNormMinimization.Solve(rows, columns, LinearOperator.Identity(rows * columns), data.Values.ToArray(), noise);
        var result = MatrixCompletion.Solve(data, new() { Noise = noise });

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.Equal(1, result.Objective / optimum.Objective, 2e-4);
        Assert.InRange(result.Iterations, 1, 100);
    }

    [Fact]
    public void CompletesListedCellsOfAMatrixTooLargeToForm()
    {
        // A 2000×2000 block of rank 2, spread over a matrix of 10¹⁰ cells.
        const int Side = 2000, Spacing = 50;
        var planted = new Planted(3);
        var (left, right) = (planted.Gaussian(Side, 2), planted.Gaussian(Side, 2));
        double Cell(int i, int j) => (left[i, 0] * right[j, 0]) + (left[i, 1] * right[j, 1]);
        (int I, int J)[] cells =
            [.. Enumerable.Range(0, 200_000).Select(_ => (planted.Random.Next(Side), planted.Random.Next(Side))).Distinct()];
        var listed = new SparseMatrix(
            Side * Spacing,
            Side * Spacing,
            cells.Select(cell => cell.I * Spacing).ToArray(),
            cells.Select(cell => cell.J * Spacing).ToArray(),
            cells.Select(cell => Cell(cell.I, cell.J)).ToArray());
        var result = MatrixCompletion.Solve(listed);

        Assert.Equal((SolverStatus.Optimal, 2), (result.Status, result.Rank));
        Assert.All(Enumerable.Range(0, 100), k => Assert.Equal(Cell(k, 7 * k), result.Factors[k * Spacing, 7 * k * Spacing], 1e-3));
        Assert.Contains(result.Warnings, warning => warning.StartsWith("98000 rows have no observed cell", StringComparison.Ordinal));
    }

    [Fact]
    public void AveragesDuplicateCellsAndSaysSo()
    {
        var result = MatrixCompletion.Solve(
            new SparseMatrix(2, 2, new[] { 0, 1, 0, 1, 1 }, new[] { 0, 0, 1, 1, 0 }, new[] { 1.0, 1, 2, 4, 3 }));
        Assert.Equal(2, result.Factors[1, 0], 1e-5);
        Assert.Contains("row 1, column 0", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void TheChosenNoisePredictsRatingsBetterThanRowAndColumnMeans()
    {
        var planted = new Planted(4);
        var (taste, users, items) = (planted.LowRank(300, 200, 3), planted.Gaussian(300, 1), planted.Gaussian(200, 1));
        var ratings = Build(300, 200, (i, j) =>
            Math.Clamp(Math.Round(3.4 + (0.4 * (taste[i, j] + users[i, 0] + items[j, 0] + planted.Gaussian()))), 1, 5));
        var seen = planted.WithGaps(ratings, 0.8);
        var result = MatrixCompletion.Solve(seen, new() { ChooseNoise = true });

        static double Mean(Span<double> values) => values.ToArray().Where(double.IsFinite).Average();
        var byRow = seen.Transpose();
        double[] rowMeans = [.. Enumerable.Range(0, 300).Select(i => Mean(byRow.Column(i)))];
        double[] columnMeans = [.. Enumerable.Range(0, 200).Select(j => Mean(seen.Column(j)))];
        var mean = Mean(seen.Values);
        double HiddenError(Func<int, int, double> predict) =>
            Length(Build(300, 200, (i, j) => double.IsNaN(seen[i, j]) ? predict(i, j) - ratings[i, j] : 0))
            / Math.Sqrt(seen.Values.ToArray().Count(double.IsNaN));
        var error = HiddenError((i, j) => result.Factors[i, j]);

        Assert.InRange(error, 0, 0.85 * HiddenError((i, j) => rowMeans[i] + columnMeans[j] - mean));
        Assert.Equal(1, result.HeldOutError!.Value / error, 0.1);
        AssertOrthonormal(result.Factors.U);
    }

    [Fact]
    public void ANoiseChoiceThatIsCutShortIsNeverOptimal()
    {
        var planted = new Planted(6);
        var data = planted.WithGaps(planted.LowRank(60, 50, 3), 0.5);
        var options = new CompletionOptions { ChooseNoise = true };
        Assert.Equal(SolverStatus.TimeLimit, MatrixCompletion.Solve(data, options with { TimeLimit = TimeSpan.Zero }).Status);
        Assert.Equal(SolverStatus.IterationLimit, MatrixCompletion.Solve(data, options with { MaxIterations = 2 }).Status);
    }

    [Fact]
    public void CentringFillsAnEmptyRowWithTheColumnEffects()
    {
        var data = Build(40, 6, (i, j) => i == 0 ? double.NaN : 10 + j);
        var result = MatrixCompletion.Solve(data, new() { Center = true });
        Assert.All(Enumerable.Range(0, 6), j => Assert.Equal(10 + j, result.Factors[0, j], 0.15));
        Assert.All(Enumerable.Range(0, 6), j => Assert.Equal(10 + j, result.Factors[5, j], 1e-5));
    }

    [Fact]
    public void APathGivesTheAnswersOfSeparateSolves()
    {
        var planted = new Planted(5);
        var data = planted.WithGaps(Sum(planted.LowRank(60, 70, 3), planted.Gaussian(60, 70), 0.2), 0.5);
        double[] noises = [1e3, 30, 15, 9];
        Assert.All(MatrixCompletion.SolveNoisePath(data, noises).Zip(noises), pair =>
            Assert.Equal(
                MatrixCompletion.Solve(data, new() { Noise = pair.Second }).Objective, pair.First.Objective, 2e-4 * pair.First.Objective));
    }
}
