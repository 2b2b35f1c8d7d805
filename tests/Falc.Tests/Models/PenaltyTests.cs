using Falc.Tests.General;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

public sealed class PenaltyTests
{
    public static TheoryData<int, int, double, bool, bool, bool> Lassos => new()
    {
        { 40, 120, 1, false, false, false },
        { 40, 120, 1, true, true, false },
        { 40, 120, 1, true, true, true },
        { 120, 30, 1e-70, false, true, false },
        { 120, 30, 1e8, true, false, false },
        { 6, 200, 1, false, false, false },
    };

    [Theory]
    [MemberData(nameof(Lassos))]
    public void TheLassoMeetsItsConditionsAlongAPath(int rows, int columns, double unit, bool nonnegative, bool intercept, bool isFree)
    {
        var planted = new Planted(1);
        var a = Map(planted.Gaussian(rows, columns), value => unit * (value + 0.5));
        var b = Sum(Product(a, planted.Outliers(columns, 2, share: 0.2)), planted.Gaussian(rows, 2), unit);
        double[] weights = [.. Enumerable.Range(0, columns).Select(j => 1.0 + (j % 3))];
        var options = new BasisPursuitOptions { Gap = 1e-9, Weights = weights, Nonnegative = nonnegative, Intercept = intercept };
        var map = isFree ? LinearOperator.Scale(1, LinearOperator.Dense(a)) : LinearOperator.Dense(a);
        var results = BasisPursuit.SolvePenaltyPath(map, b, Naive.Times(unit * unit, [20, 3, 0.1, 1]), options).ToList();

        Assert.Equal(4, results.Count);
        foreach (var result in results)
        {
            Assert.Equal(SolverStatus.Optimal, result.Status);
            var fit = Product(a, result.X);
            var errors = Build(rows, 2, (i, k) => b[i, k] - fit[i, k] - result.Intercepts[k]);
            var pull = Product(a.Transpose(), errors);
            var cost = AbsoluteSum(Build(columns, 2, (j, k) => result.Penalty!.Value * weights[j] * result.X[j, k]));
            Assert.InRange(result.Objective / ((Length(errors) * Length(errors) / 2) + cost), 1 - 1e-9, 1 + 1e-9);
            for (var cell = 0; cell < pull.Values.Length; cell++)
            {
                var (share, sign) = (pull.Values[cell] / result.Penalty!.Value / weights[cell % columns], Math.Sign(result.X.Values[cell]));
                Assert.InRange(share, sign > 0 ? 0.999 : nonnegative ? double.MinValue : -1.001, sign < 0 ? -0.999 : 1.001);
            }

            Assert.Equal(intercept, Math.Abs(errors.Column(0).ToArray().Sum()) < 1e-9 * unit);
        }
    }

    [Fact]
    public void NearlyDependentColumnsAreStillSolved()
    {
        var a = Build(60, 9, (i, j) => Math.Pow(1 + (i / 60.0), j));
        var b = Build(60, 1, (i, _) => Math.Sin(i / 6.0));
        var result = BasisPursuit.Solve(LinearOperator.Dense(a), b, new() { Penalty = 1e-5 });
        var general = new Problem(9).Minimize(Norm.L1, 1e-5).MinimizeSquares(1, LinearOperator.Dense(a), b.Values).Solve();
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Naive.AssertOptimum(result.Objective, general);
    }

    [Fact]
    public void CrossValidationFindsTheSignalAndTheNoiseLevel()
    {
        var planted = new Planted(2);
        var (a, x) = (planted.Gaussian(150, 300), Build(300, 1, (j, _) => j % 60 == 0 ? 2 : 0));
        var b = Map(Sum(Product(a, x), planted.Gaussian(150, 1), 0.5), value => value + 40);
        var options = new BasisPursuitOptions { ChoosePenalty = true, Intercept = true };
        var result = BasisPursuit.Solve(LinearOperator.Dense(a), b, options);

        Assert.InRange(Error(result.X, x), 0, 0.1);
        Assert.InRange(result.HeldOutError!.Value, 0.45, 0.7);
        Assert.Equal(40, result.Intercepts[0], 0.2);
        Assert.Equal(SolverStatus.Cancelled, BasisPursuit.Solve(LinearOperator.Dense(a), b, options, new CancellationToken(true)).Status);
    }

    [Theory]
    [InlineData(1e4, 1)]
    [InlineData(1e4, 0)]
    [InlineData(0, 0)]
    public void CrossValidationGoesOnPastAColumnInOtherUnits(double unit, double weight)
    {
        var planted = new Planted(6);
        var a = Build(80, 5, (_, j) => j == 0 ? 1e6 + (unit * planted.Gaussian()) : planted.Gaussian());
        var b = Build(80, 1, (i, _) => a[i, 1] - (2 * a[i, 3]) + (0.1 * planted.Gaussian()));
        var result = BasisPursuit.Solve(
            LinearOperator.Dense(a), b, new() { ChoosePenalty = true, Intercept = true, Weights = new[] { weight, 1, 1, 1, 1 } });
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(result.HeldOutError!.Value, 0.07, 0.13);
    }

    [Fact]
    public void APenaltyThatLeavesNothingNamesTheLargestUsefulOne()
    {
        var result = BasisPursuit.Solve(LinearOperator.Diagonal([1, 2]), Matrix.FromColumnMajor([3, -4], 2, 1), new() { Penalty = 9 });
        Assert.Equal("The penalty leaves x zero. It must be below 8.", Assert.Single(result.Warnings));
        Assert.Throws<ArgumentException>(
            () => BasisPursuit.Solve(LinearOperator.Identity(1), new Matrix(1, 1), new() { Penalty = 1, Noise = 1 }));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASharedSupportIsRecoveredWhereSingleSignalsAreNot(bool isWeighted)
    {
        var planted = new Planted(3);
        var (a, x) = (planted.Gaussian(40, 120), Build(120, 8, (i, _) => i % 8 == 0 ? planted.Gaussian() : 0));
        double[] weights = isWeighted ? [.. Enumerable.Range(0, 120).Select(i => i % 16 == 0 ? 0.5 : 1)] : [];
        var options = new BasisPursuitOptions { Tolerance = 1e-9, Gap = 1e-7 };
        Assert.InRange(Error(
            BasisPursuit.Solve(LinearOperator.Dense(a), Product(a, x), options with { Joint = true, Weights = weights }).X, x), 0, 1e-6);
        Assert.InRange(Error(BasisPursuit.Solve(LinearOperator.Dense(a), Product(a, x), options).X, x), 0.01, 1);
    }

    [Theory]
    [InlineData(3, 1, false)]
    [InlineData(3, 1, true)]
    [InlineData(0.5, 1e-40, false)]
    [InlineData(100, 1, false)]
    public void PenalizedCompletionMatchesSoftImpute(double penalty, double unit, bool paper)
    {
        var planted = new Planted(4);
        var data = planted.WithGaps(Sum(planted.LowRank(30, 20, 3), planted.Gaussian(30, 20), 0.3), 0.4);
        var twin = new Matrix(30, 20);
        for (var step = 0; step < 2000; step++)
            Norm.Nuclear.Prox(Build(30, 20, (i, j) => double.IsNaN(data[i, j]) ? twin[i, j] : data[i, j]).Values, 30, penalty, twin.Values);
        var best = unit * unit * ((Math.Pow(Length(Sum(data, twin, -1)), 2) / 2) + (penalty * Nuclear(twin)));
        var options = new CompletionOptions { Penalty = penalty * unit, PaperSchedule = paper ? new PaperSchedule() : null };
        var result = MatrixCompletion.Solve(Map(data, value => unit * value), options);

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(result.Objective / best, 1 - 1e-9, 1 + 1.1e-4);
        Assert.InRange(result.LowerBound!.Value / best, 1 - 1.1e-4, 1 + 1e-12);
        Assert.Equal(Length(twin) == 0, result.Warnings.Any(warning => warning.Contains("Lower it", StringComparison.Ordinal)));
    }

    [Fact]
    public void TheChosenPenaltyCompletesAsTheChosenNoiseDoes()
    {
        var planted = new Planted(5);
        var data = planted.WithGaps(Sum(planted.LowRank(120, 80, 3), planted.Gaussian(120, 80), 0.3), 0.5);
        var byPenalty = MatrixCompletion.Solve(data, new() { ChoosePenalty = true });
        var again = MatrixCompletion.SolvePenaltyPath(data, [30, byPenalty.Penalty!.Value]).Last();
        Assert.InRange(
            Error(byPenalty.Factors.ToDense(), MatrixCompletion.Solve(data, new() { ChooseNoise = true }).Factors.ToDense()), 0, 0.02);
        Assert.Equal(byPenalty.Objective, again.Objective, 2e-4 * again.Objective);
    }
}
