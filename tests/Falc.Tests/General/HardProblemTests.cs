using Falc.General;
using Falc.Operators;
using Falc.Solver;
using static Falc.LinearOperator;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.General;

/// <summary>Problems that stall gradient steps, or whose small residuals hide a wrong objective. Each optimum is known exactly.</summary>
public sealed class HardProblemTests
{
    [Theory]
    [InlineData(5e-7, 1e7)]
    [InlineData(1e-8, 1e9)]
    [InlineData(1e-12, 1e14)]
    public void AGentleSlopeIsFollowedToItsEnd(double slope, double end)
    {
        var problem = new Problem(2).MinimizeLinear([1, -slope]).SubjectTo(ConvexSet.Box([1, 0], [double.PositiveInfinity, end]));
        AssertProven(1 - (slope * end), problem.Solve());
        var endless = new Problem(2).MinimizeLinear([1, -slope]).SubjectTo(ConvexSet.Box([1, 0], [9, double.PositiveInfinity]));
        Assert.Equal(SolverStatus.Unbounded, endless.Solve().Status);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-13)]
    public void ALightNormKeepsItsBoundBelowTheOptimum(double weight)
    {
        double[] values = [.. Enumerable.Range(1, 20).Select(k => k / 20.0)];
        var centre = Product(Orthonormal(20, 20, 1), values, Orthonormal(20, 20, 2));
        var solution = new Problem(20, 20).Minimize(Norm.Nuclear, weight).MinimizeQuadratic(1, centre).Solve(new() { MaxIterations = 500 });
        Assert.False(solution.LowerBound > values.Sum(value => (weight * value) - (weight * weight / 2)) * (1 + 1e-10));
    }

    /// <summary>The best uniform fit of tⁿ on [−1, 1] by lower powers errs by 2¹⁻ⁿ, at Chebyshev's points.</summary>
    [Theory]
    [InlineData(6)]
    [InlineData(12)]
    public void APolynomialFitMeetsChebyshevsTheorem(int degree)
    {
        double[] points = [.. Enumerable.Range(0, (10 * degree) + 1).Select(k => 1 + Math.Cos(Math.PI * k / (10 * degree)))];
        var powers = Dense(Table(points.Length, degree, (i, j) => Math.Pow(points[i], j)));
        double[] top = [.. points.Select(t => Math.Pow(t - 1, degree))];
        AssertProven(Math.Pow(2, 1 - degree), new Problem(degree).Minimize(Norm.LInfinity, 1, powers, top).Solve());
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-7)]
    public void NearlyParallelRowsAreNotTakenForOne(double angle)
    {
        var rows = Dense(Matrix.FromArray(new[,] { { 1, 1, 0.5 }, { 1, 1 + angle, 0.5 } }));
        var problem = new Problem(3).MinimizeLinear([1, 3, 1]).SubjectTo(rows, [2, 2 + angle], ConvexSet.Zero)
            .SubjectTo(ConvexSet.Nonnegative);
        var solution = problem.Solve();
        AssertProven(4, solution);
        AssertClose([1, 1, 0], solution.X.Values, 1e-3);
        Assert.InRange(Math.Abs(solution.ConstraintDuals[0][1]), 1.9 / angle, 2.1 / angle);
        AssertProven(4, problem.Solve(new() { WarmStart = solution.WarmStart }));
    }

    [Fact]
    public void ALongChainOfBoundsIsNoRay()
    {
        var chain = Dense(Table(10, 10, (i, j) => i == j ? -1 : i == j + 1 ? 10 : 0));
        var solution = new Problem(10).MinimizeLinear([.. new double[9], -1])
            .SubjectTo(chain, [-1, .. new double[9]], ConvexSet.Nonnegative).SubjectTo(ConvexSet.Nonnegative).Solve();
        Assert.True(solution.Status == SolverStatus.Stalled || Math.Abs(solution.Objective + 1e9) < 1e5, $"{solution.Status}");
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e10)]
    public void ALargeRowDoesNotHideASmallOne(double large)
    {
        var solution = new Problem(3).MinimizeLinear([1, 1, 1])
            .SubjectTo(Dense(Matrix.FromArray(new double[,] { { 1, 1, 0 }, { 0, 0, 1 } })), [1, large], ConvexSet.Zero)
            .SubjectTo(Dense(Matrix.FromArray(new double[,] { { -1, -1, 0 } })), [-0.5], ConvexSet.Nonnegative)
            .SubjectTo(ConvexSet.Nonnegative).Solve();
        Assert.Contains(solution.Status, new[] { SolverStatus.Infeasible, SolverStatus.Stalled });
    }

    [Theory]
    [InlineData(1e8)]
    [InlineData(1e12)]
    public void ABigMKeepsItsSwitchOff(double m)
    {
        var switches = Dense(Matrix.FromArray(new[,] { { -1, 0, m, 0 }, { 0, -1, 0, m } }));
        var problem = new Problem(4).MinimizeLinear([1, 2, 0, 0])
            .SubjectTo(Dense(Matrix.FromArray(new double[,] { { 1, 1, 0, 0 } })), [10], ConvexSet.Zero)
            .SubjectTo(switches, [], ConvexSet.Nonnegative)
            .SubjectTo(ConvexSet.Box([0, 0, 0, 0], [double.PositiveInfinity, double.PositiveInfinity, 0, 1]));
        AssertOptimum(20, problem.Solve());
    }

    /// <summary>With a weight this heavy, the trend of a series is its least-squares line.</summary>
    [Fact]
    public void ALongTrendFilterTakesFewSteps()
    {
        const int count = 2000;
        var series = Gaussians(count, 4);
        double[] time = [.. Enumerable.Range(0, count).Select(k => k - ((count - 1) / 2.0))];
        var misfit = Dot(series, series) - (Math.Pow(series.Sum(), 2) / count) - (Math.Pow(Dot(series, time), 2) / Dot(time, time));
        var bends = Sum(Shifted(0), Scale(-2, Shifted(1)), Shifted(2));
        var solution = new Problem(count).MinimizeQuadratic(1, series).Minimize(Norm.L1, 1e5, bends).Solve();
        AssertProven(misfit / 2, solution);
        Assert.InRange(solution.Iterations, 1, 2000);

        static ILinearOperator Shifted(int by) => Select(count, [.. Enumerable.Range(by, count - 2)]);
    }

    [Fact]
    public void AFeasibleOriginOfACurvedSetSetsNoScale()
    {
        var parts = Dense(Matrix.FromArray(new[,] { { 0, -40 }, { 0, 0 }, { 0, 0 }, { 0.002, 0 } }));
        var problem = new Problem(2).MinimizeLinear([0.001, -0.04])
            .SubjectTo(parts, [-0.4, 0.1, 0.1, -0.4], ConvexSet.PositiveSemidefinite);
        AssertProven((0.2 * Math.Sqrt(0.0005)) - 0.2004, problem.Solve());
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void EachFactorizationSolvesItsSystem(bool isSparse, bool isBanded)
    {
        const int size = 150;
        var (random, cells, lines) = (new Random(3), new Triplets(), new Matrix(200, size));
        for (var k = 0; k < 3 * lines.Rows; k++)
        {
            var (line, value) = (k / 3, random.NextDouble() - 0.5);
            var position = isBanded ? (line * 7 / 10) + (k % 3) : random.Next(size / 3) + (k % 3 * size / 3);
            cells.Add(line, position, value);
            lines[line, position] = value;
        }

        using var workspace = new Workspace(1);
        GramFactor factor = isSparse
            ? SparseGram.For(workspace.Context, cells, lines.Rows, size, byRow: true, long.MaxValue / 8, double.PositiveInfinity)!
            : new DenseGram(workspace.Context, cells, lines.Rows, size, byRow: true);
        double[] weights = [.. Enumerable.Range(0, lines.Rows).Select(line => line % 4 / 2.0)];
        factor.Factor(weights, [.. Enumerable.Repeat(0.1, size)]);
        var x = Gaussians(size, 5);
        var right = Plus(Times(0.1, x), Times(lines.Transpose(), [.. Times(lines, x).Zip(weights, (a, b) => a * b)]));
        factor.Solve(right);
        AssertClose(x, right, 1e-10);
    }

    private static void AssertProven(double optimum, Solution solution)
    {
        AssertOptimum(optimum, solution);
        Assert.InRange(solution.LowerBound!.Value, optimum - (2e-4 * Math.Abs(optimum)), optimum + (1e-7 * Math.Abs(optimum)));
    }
}
