using static Falc.LinearOperator;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.General;

public sealed class CertificateTests
{
    public static TheoryData<double, bool> Scales => new()
    {
        { 1, false }, { 1, true }, { 1e8, false }, { 1e-8, true }, { 1e150, false }, { 1e150, true }, { 1e-150, false }, { 1e-150, true },
    };

    [Theory]
    [MemberData(nameof(Scales))]
    public void InfeasibleDualsSeparateTheSets(double scale, bool paper)
    {
        var (a, b) = (Gaussian(9, 3, 1), Gaussians(9, 2));
        var solution = new Problem(3).Minimize(Norm.L1)
            .SubjectTo(Dense(a), Times(scale, b), ConvexSet.L2Ball(0.1 * scale)).SubjectTo(ConvexSet.Nonnegative).Solve(Schedule(paper));
        Assert.Equal((SolverStatus.Infeasible, double.PositiveInfinity, null), (solution.Status, solution.Objective, solution.LowerBound));

        var unit = solution.ConstraintDuals[0].Max(Math.Abs);
        var (onBall, onOrthant) = (Times(1 / unit, solution.ConstraintDuals[0]), Times(1 / unit, solution.ConstraintDuals[1]));
        AssertClose(new double[3], Plus(Times(a.Transpose(), onBall), onOrthant), 1e-9);
        Assert.All(onOrthant, dual => Assert.True(dual <= 0));
        Assert.True(Dot(onBall, b) + (0.1 * Length(onBall)) < -0.1);
    }

    [Theory]
    [MemberData(nameof(Scales))]
    public void AnUnboundedRayStaysFeasibleAndDescends(double scale, bool paper)
    {
        var (a, b) = (Matrix.FromRowMajor([1, -1, 0, 0, 2, -1], 2, 3), new double[] { 1, 2 });
        double[] cost = [-3, 1, 0.25];
        var solution = new Problem(3).MinimizeLinear(cost).Minimize(Norm.L1, 0.1)
            .SubjectTo(Scale(scale, Dense(a)), Times(scale, b), ConvexSet.L2Ball(0.1 * scale))
            .SubjectTo(Scale(scale, Identity(3)), default, ConvexSet.Nonnegative).Solve(Schedule(paper));
        Assert.Equal((SolverStatus.Unbounded, double.NegativeInfinity, null), (solution.Status, solution.Objective, solution.LowerBound));
        AssertClose(Times(1 / Math.Sqrt(6), [1, 1, 2]), solution.Ray!.Values, 1e-8);
        var x = solution.X.Values.ToArray();
        Assert.InRange(Length(Minus(Times(a, x), b)), 0, 0.1 + 1e-6);
        Assert.True(x.Min() > -1e-6);
    }

    [Theory]
    [MemberData(nameof(Scales))]
    public void ARayDoesNotMakeAnInfeasibleProblemUnbounded(double scale, bool paper)
    {
        var problem = new Problem(2).MinimizeLinear([0, 1]).SubjectTo(Select(2, [0, 0]), [scale, 2 * scale], ConvexSet.Zero);
        Assert.Equal(SolverStatus.Infeasible, problem.Solve(Schedule(paper)).Status);
    }

    [Theory]
    [InlineData(1e-4, SolverStatus.Infeasible)]
    [InlineData(-1e-4, SolverStatus.Optimal)]
    public void BallsThatAlmostTouchAreToldApart(double distance, SolverStatus status)
    {
        var problem = new Problem(2).Minimize(Norm.L1).SubjectTo(ConvexSet.L2Ball(1));
        Assert.Equal(status, problem.SubjectTo(null, Times(2 + distance, [0.6, 0.8]), ConvexSet.L2Ball(1)).Solve().Status);
    }

    [Fact]
    public void AFarOptimumIsNeitherInfeasibleNorUnbounded()
    {
        var rows = Dense(Matrix.FromRowMajor([1, 0, -1, -1e-8], 2, 2));
        var far = new Problem(2).Minimize(Norm.L1).SubjectTo(rows, [0, -1], ConvexSet.Zero).Solve();
        Assert.True(far.Status is not (SolverStatus.Infeasible or SolverStatus.Unbounded));
        Assert.InRange(far.LowerBound!.Value, 0, 1e8 * (1 + 1e-7));
        AssertOptimum(-1e8, new Problem(2).MinimizeLinear([0, -1]).SubjectTo(rows, [0, -1], ConvexSet.Nonnegative).Solve());
    }

    [Theory]
    [MemberData(nameof(Scales))]
    public void DualsMeetTheOptimalityConditionsInTheCallersUnits(double scale, bool paper)
    {
        var (c, d) = (Table(4, 6, (i, j) => 1e3 * Math.Sin((i + 1) * (j + 2))), Times(1e3, Gaussians(4, 1)));
        var (a, b) = (Table(2, 6, (i, j) => Math.Pow(1e-3, i) * Math.Cos((i + 1) * j)), new[] { 3, 3e-3 });
        var (cost, center) = (Gaussians(6, 2), Gaussians(6, 3));
        var solution = new Problem(6).Minimize(Norm.L1, 0.5).Minimize(Norm.L2, 1e-3, Dense(c), Times(scale, d))
            .MinimizeLinear(cost).MinimizeQuadratic(2 / scale, Times(scale, center))
            .SubjectTo(Dense(a), Times(scale, b), ConvexSet.Nonnegative).Solve(Schedule(paper) with { Tolerance = 1e-8, Gap = 1e-8 });
        Assert.Equal(SolverStatus.Optimal, solution.Status);

        var x = Times(1 / scale, solution.X.Values.ToArray());
        var (onL1, onL2, onRows) = (solution.TermDuals[0], solution.TermDuals[1], solution.ConstraintDuals[0]);
        var pull = Plus(onL1, Plus(Times(c.Transpose(), onL2), Times(a.Transpose(), onRows)));
        AssertClose(Times(-1, pull), Plus(cost, Times(2, Minus(x, center))), 1e-3);
        AssertClose(x, Soft(Plus(x, onL1), 0.5), 1e-6);
        var miss = Minus(Times(c, x), d);
        AssertClose(Times(1 / Length(miss), miss), Times(1e3, onL2), 1e-5);
        Assert.True(onRows.Max() <= 0 && onRows.Min() < 0);
        Assert.Equal(0, Dot(onRows, Minus(Times(a, x), b)), 1e-5);
    }
}
