using Falc.Norms;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.General;

public sealed class LossTests
{
    private static readonly Matrix A = Gaussian(30, 5, 1);
    private static readonly double[] B = [.. Gaussians(30, 2).Select((value, k) => k % 7 == 0 ? 20 * value : value)];

    [Theory]
    [InlineData(0.4)]
    [InlineData(double.PositiveInfinity)]
    public void TheProxMeetsFenchelsEquality(double cap)
    {
        var loss = new HuberLoss(1, cap);
        foreach (var step in new[] { 0.1, 1, 30 })
        {
            var (prox, rest) = (new double[B.Length], new double[B.Length]);
            var value = loss.Split(B, step, prox, rest);
            Assert.Equal(Huber(prox, cap), value, 1e-10);
            AssertClose(B, Plus(prox, rest));
            AssertClose([.. prox.Select(cell => step * Math.Clamp(cell, -cap, cap))], rest);
            Assert.Equal(Dot(prox, rest), (step * value) + loss.Admit(rest, step)!.Value, 1e-9);
        }
    }

    [Theory]
    [InlineData(0.5, 1, false)]
    [InlineData(0.5, 1, true)]
    [InlineData(0.5, 1e-30, false)]
    [InlineData(0.01, 1e30, false)]
    [InlineData(double.PositiveInfinity, 1, false)]
    [InlineData(double.PositiveInfinity, 1e30, true)]
    public void AFitMatchesPlainGradientSteps(double threshold, double unit, bool paper)
    {
        var x = new double[A.Columns];
        for (var step = 0; step < 20_000; step++)
        {
            double[] slopes = [.. Minus(Times(A, x), B).Select(miss => Math.Clamp(miss, -threshold, threshold))];
            x = Minus(x, Times(0.025, Times(A.Transpose(), slopes)));
        }

        var (problem, map, b) = (new Problem(A.Columns), LinearOperator.Dense(A), Times(unit, B));
        _ = double.IsFinite(threshold) ? problem.MinimizeHuber(threshold * unit, 3, map, b) : problem.MinimizeSquares(3, map, b);
        AssertOptimum(3 * unit * unit * Huber(Minus(Times(A, x), B), threshold), problem.Solve(Schedule(paper)));
    }

    [Fact]
    public void SquaresOnXProveABoundAndGiveTheirGradientAsDual()
    {
        var solution = new Problem(B.Length).MinimizeSquares(2, offset: B).Minimize(Norm.L1, 1.2).Solve(new SolverOptions { Gap = 1e-9 });
        var x = Soft(B, 0.6);
        AssertOptimum(Math.Pow(Length(Minus(x, B)), 2) + (1.2 * x.Sum(Math.Abs)), solution);
        Assert.NotNull(solution.LowerBound);
        AssertClose(Times(2, Minus(x, B)), solution.TermDuals[0], 1e-4);
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(2, false)]
    public void HubersLossHoldsBackOnlyASlopeBelowItsThreshold(double threshold, bool isUnbounded)
    {
        var solution = new Problem(1).MinimizeLinear([1]).MinimizeHuber(threshold).Solve();
        Assert.Equal(isUnbounded ? double.NegativeInfinity : -0.5, solution.Objective, 1e-4);
    }

    [Fact]
    public void SquaresLeaveARayOnlyWhereTheyAreFlat()
    {
        var solution = new Problem(2).MinimizeLinear([1, 0]).MinimizeSquares(1e-3, LinearOperator.Difference(2), [5]).Solve();
        Assert.Equal(SolverStatus.Unbounded, solution.Status);
        AssertClose([-Math.Sqrt(0.5), -Math.Sqrt(0.5)], solution.Ray!.Values, 1e-6);
    }

    [Fact]
    public void ALargeLevelDoesNotHideTheMisfit()
    {
        var a = Table(A.Rows, A.Columns, (i, j) => j == 0 ? 1 : A[i, j]);
        Solution Fit(double level) =>
            new Problem(a.Columns).MinimizeSquares(1, LinearOperator.Dense(a), [.. B.Select(cell => cell + level)]).Solve();
        Assert.Equal(1, Fit(1e7).Objective / Fit(0).Objective, 2e-4);
    }

    [Theory]
    [InlineData(1e6, false)]
    [InlineData(1e10, true)]
    public void AQuadraticAboutALargeLevelIsRightOrWarnedOf(double level, bool isWarned)
    {
        Solution Fit(double by) => new Problem(B.Length).MinimizeQuadratic(1, [.. B.Select(cell => cell + by)])
            .Minimize(Norm.L1, 0.3, LinearOperator.Difference(B.Length)).Solve();
        var (plain, raised) = (Fit(0), Fit(level));
        Assert.Empty(plain.Warnings);
        Assert.True(
            Math.Abs((raised.Objective / plain.Objective) - 1) < 2e-4 || (isWarned && raised.Warnings.Any(text => text.Contains("level"))));
    }

    [Fact]
    public void AHugeOutlierIsFittedRightOrWarnedOf()
    {
        Solution Fit(double outlier) => new Problem(A.Columns).MinimizeHuber(1, 1, LinearOperator.Dense(A), [outlier, .. B[1..]]).Solve();
        var (mild, huge) = (Fit(100), Fit(1e10));
        Assert.Empty(mild.Warnings);
        Assert.True(huge.Warnings.Count == 1 || Length(Minus(mild.X.Values.ToArray(), huge.X.Values.ToArray())) < 0.1);
    }

    [Fact]
    public void WeightsAndGroupsShrinkAsTheirTwinsDo()
    {
        int[] groups = [.. Enumerable.Range(0, B.Length).Select(k => k * k % 5)];
        double[] weights = [30, 0.3, 2, 2, 1];
        double[] Cells(int group) => [.. B.Where((_, k) => groups[k] == group)];
        var (norm, prox) = (Norm.Groups(groups, weights), new double[B.Length]);
        norm.Prox(B, B.Length, 2, prox);
        AssertClose([.. B.Select((cell, k) => cell * Math.Max(0, 1 - (2 * weights[groups[k]] / Length(Cells(groups[k])))))], prox);
        Assert.Equal(weights.Select((weight, group) => weight * Length(Cells(group))).Sum(), norm.Evaluate(B, B.Length), 1e-10);
        Assert.Equal(2, norm.EvaluateDual(Minus(B, prox), B.Length)!.Value, 1e-10);
        AssertOptimum(
            (Math.Pow(Length(Minus(B, prox)), 2) / 2) + (2 * norm.Evaluate(prox, B.Length)),
            new Problem(B.Length).Minimize(norm, 2).MinimizeSquares(offset: B).Solve());

        Norm.WeightedL1([0, 1, 4]).Prox([-3, -3, 3], 3, 1, prox.AsSpan(0, 3));
        Assert.Equal([-3, -2, 0], prox[..3]);
    }

    [Fact]
    public void MisfitsAreRefused()
    {
        Assert.Throws<ArgumentException>(() => new Problem(3).Minimize(Norm.WeightedL1([1, 2])));
        Assert.Throws<ArgumentException>(() => Norm.Groups([0, 1]).Evaluate([1, 2, 3], 3));
        Assert.ThrowsAny<ArgumentException>(() => Norm.Groups([0, 2], [1, 1]));
        Assert.ThrowsAny<ArgumentException>(() => Norm.WeightedL1([1, -1]));
        Assert.ThrowsAny<ArgumentException>(() => new Problem(3).MinimizeHuber(0));
    }

    private static double Huber(double[] misses, double threshold) =>
        misses.Sum(miss => Math.Abs(miss) <= threshold ? miss * miss / 2 : threshold * (Math.Abs(miss) - (threshold / 2)));
}
