using Falc.General;
using Falc.Solver;
using static Falc.LinearOperator;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.General;

public sealed class ProblemTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWarmStartServesANearbyProblem(bool paper)
    {
        var start = Mixed(0.3).Solve(Schedule(paper)).WarmStart;
        var (cold, warm) = (Mixed(0.301).Solve(Schedule(paper)), Mixed(0.301).Solve(Schedule(paper) with { WarmStart = start }));
        Assert.Equal(SolverStatus.Optimal, warm.Status);
        Assert.Equal(cold.Objective, warm.Objective, 2e-4 * cold.Objective);
        Assert.True(warm.Iterations < cold.Iterations, $"{warm.Iterations} steps warm, {cold.Iterations} cold");
        Assert.Throws<ArgumentException>(() => new Problem(20).Solve(Schedule(paper) with { WarmStart = start }));
    }

    [Fact]
    public void ConcurrentSolvesOfOneProblemAgreeToTheLastBit()
    {
        var (problem, answers) = (Mixed(0.3), new Solution[8]);
        Parallel.For(0, answers.Length, k => answers[k] = problem.Solve(Schedule(paper: false)));
        var alone = problem.Solve(Schedule(paper: false)).X.Values.ToArray();
        Assert.All(answers, answer => Assert.Equal(alone, answer.X.Values.ToArray()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void GradientStepsAllocateNothing(bool paper)
    {
        using var run = new Run(Schedule(paper), default);
        var scaled = new ScaledProblem(Mixed(0.3).SubjectTo(new Anywhere()), run.Workspace);
        CompositeModel model = paper ? new PaperModel(scaled, run, PaperStart.General, null) : new AdaptiveModel(scaled, run, null);
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var step = 0; step < 100; step++)
            {
                model.Advance(0.3);
                model.UpdateMultipliers();
                model.KeepIterate();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first round sets up, and a collection that another test sets off disturbs the count. A real allocation shows in all.
        Assert.Contains(0, Enumerable.Range(0, 6).Select(_ => Allocated()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ALimitGivesAnIterateAndAValidBound(bool paper)
    {
        var (problem, optimum) = (Mixed(0.3), Mixed(0.3).Solve(new SolverOptions { Tolerance = 1e-9, Gap = 1e-8 }).Objective);
        foreach (var steps in new[] { 1, 2, 7, 25 })
        {
            var stopped = problem.Solve(Schedule(paper) with { MaxIterations = steps });
            Assert.Equal(SolverStatus.IterationLimit, stopped.Status);
            Assert.InRange(stopped.Iterations, steps, Math.Max(steps, 2));
            Assert.InRange(stopped.LowerBound!.Value, 0, optimum);
        }

        Assert.Equal(SolverStatus.TimeLimit, problem.Solve(Schedule(paper) with { TimeLimit = TimeSpan.Zero }).Status);
        Assert.Equal(SolverStatus.Cancelled, problem.Solve(Schedule(paper), new CancellationToken(canceled: true)).Status);
    }

    [Fact]
    public void TheWorkingSetGivesTheAnswerOfTheWholeMatrix()
    {
        var (a, planted) = (Gaussian(128, 512, 1), Gaussians(512, 2).Select((value, k) => k % 50 == 0 ? value : 0).ToArray());
        using var workspace = new Workspace(1);
        foreach (var (map, hasWorkingSet) in new[] { (Dense(a), true), (Scale(1, Dense(a)), false) })
        {
            var problem = new Problem(512).Minimize(Norm.L1).SubjectTo(map, Times(a, planted), ConvexSet.Zero);
            Assert.Equal(hasWorkingSet, WorkingSet.For(new ScaledProblem(problem, workspace)) is not null);
            var solution = problem.Solve();
            AssertOptimum(planted.Sum(Math.Abs), solution);
            AssertClose(planted, solution.X.Values, 1e-5);
        }
    }

    [Fact]
    public void PcpFromTheBuilderIsRobustPcaOnThePartialRoute()
    {
        const int Side = 120;
        var low = Product(Gaussian(Side, 3, 1), [1, 1, 1], Gaussian(Side, 3, 2));
        var data = Plus(low, [.. Gaussians(Side * Side, 3).Select(value => Math.Abs(value) > 2 ? 4 * value : 0)]);
        var problem = new Problem(Side, Side).Minimize(Norm.Nuclear).Minimize(Norm.L1, 1 / Math.Sqrt(Side), offset: data);
        var (solution, special) = (problem.Solve(), RobustPca.Solve(Matrix.Wrap(data, Side, Side)));
        Assert.Equal((SolverStatus.Optimal, 3), (solution.Status, solution.Rank));
        Assert.Equal(special.Objective, solution.Objective, 1e-4 * special.Objective);
        AssertClose(special.LowRank.Values.ToArray(), solution.X.Values, 1e-4);

        using var run = new Run(new SolverOptions(), default);
        var model = new AdaptiveModel(new ScaledProblem(problem, run.Workspace), run, solution.WarmStart);
        for (var step = 0; step < 3; step++)
            model.Advance(0);
        Assert.False(model.Problem.Proximal!.Function.WasExact);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, -1)]
    [InlineData(true, 1)]
    [InlineData(true, -1)]
    public void ABoundIsProvenDespitePartialSvds(bool paper, double sign)
    {
        double[] values = [90, 70, 50, 4, 3, 2];
        var center = Product(Orthonormal(90, 6, 1), values, Orthonormal(80, 6, 2));
        var problem = new Problem(90, 80).Minimize(Norm.Nuclear, 2).Minimize(Norm.Nuclear, 3, Scale(sign, Identity(7200)));
        var alone = new Problem(90, 80).Minimize(Norm.Nuclear, 5, Scale(sign, Identity(7200)));
        foreach (var shrinkage in new[] { problem, alone })
        {
            var solution = shrinkage.MinimizeQuadratic(1, center).Solve(Schedule(paper) with { MaxIterations = 2000 });
            AssertOptimum(values.Sum(value => value > 5 ? (5 * value) - 12.5 : value * value / 2), solution);
            Assert.NotNull(solution.LowerBound);
        }
    }

    [Fact]
    public void NonFiniteAnswersOfTheCallersCodeAreNamed()
    {
        var broken = new Broken();
        Problem[] problems = [new Problem(2).Minimize(broken), new Problem(2).SubjectTo(broken), new Problem(2).MinimizeSmooth(broken)];
        Assert.All(problems, problem =>
            Assert.Contains("Broken.", Assert.ThrowsAny<ArgumentException>(() => problem.Solve()).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void TheBuilderRefusesMisfits()
    {
        var problem = new Problem(2, 3);
        Assert.Throws<ArgumentException>(() => problem.Minimize(Norm.L1, offset: [1, 2]));
        Assert.Throws<ArgumentException>(() => problem.Minimize(Norm.L1, 1, Identity(5)));
        Assert.Throws<ArgumentException>(() => problem.Minimize(Norm.Nuclear, 1, Select(6, [0, 1, 2, 3])));
        Assert.Throws<ArgumentOutOfRangeException>(() => problem.Minimize(Norm.L1, -1));
        Assert.Throws<ArgumentException>(() => problem.MinimizeLinear([1, 2, 3, 4, 5, double.NaN]));
    }

    private static Problem Mixed(double radius) => new Problem(5, 4)
        .Minimize(Norm.Nuclear)
        .Minimize(Norm.Spectral, 0.2, offset: Gaussians(20, 1))
        .Minimize(Norm.L1, 0.4, Stack(Dense(Gaussian(8, 20, 2)), SubsampledDct(20, [1, 5])), Gaussians(10, 3))
        .SubjectTo(Compose(Dense(Gaussian(5, 6, 4)), Dense(Gaussian(6, 20, 5))), Gaussians(5, 6), ConvexSet.L2Ball(radius))
        .SubjectTo(Select(20, [0, 1, 5, 6]), default, ConvexSet.PositiveSemidefinite)
        .SubjectTo(ConvexSet.Box(-1, 1));

    private sealed class Broken : INorm, IConvexSet, ISmoothFunction
    {
        public double StrongConvexity => 0;

        public double Evaluate(ReadOnlySpan<double> x, int rows) => 0;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient) => double.NaN;

        public void Prox(ReadOnlySpan<double> x, int rows, double threshold, Span<double> destination) => destination.Fill(double.NaN);

        public void Project(ReadOnlySpan<double> x, Span<double> destination) => destination.Fill(double.PositiveInfinity);
    }

    /// <summary>A set without a Jacobian, which rules out Newton steps.</summary>
    private sealed class Anywhere : IConvexSet
    {
        public void Project(ReadOnlySpan<double> x, Span<double> destination) => x.CopyTo(destination);
    }
}
