using Falc.Models;
using Falc.Solver;
using Microsoft.Extensions.Logging;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

/// <summary>What every solve promises: limits, cancellation, repeatability, errors and no allocation.</summary>
public class SolverContractTests
{
    private static readonly Matrix Noisy = Sum(new Planted(1).LowRank(220, 200, 4), new Planted(2).Gaussian(220, 200), 0.2);
    private static readonly Matrix Gappy = new Planted(3).WithGaps(new Planted(4).LowRank(200, 220, 4), 0.6);

    public static TheoryData<string> Models => ["pcp", "complete"];

    [Theory]
    [MemberData(nameof(Models))]
    public void StopsAtEachLimitWithAnIterateAndATrueBound(string model)
    {
        using var cancelled = new CancellationTokenSource();
        cancelled.Cancel();
        var optimum = Solve(model, new()).Objective;
        (SolverStatus, SolverResult)[] stops =
        [
            (SolverStatus.IterationLimit, Solve(model, new() { MaxIterations = 6 })),
            (SolverStatus.TimeLimit, Solve(model, new() { TimeLimit = TimeSpan.Zero })),
            (SolverStatus.Cancelled, Solve(model, new(), cancelled.Token)),
        ];

        Assert.All(stops, stop =>
        {
            Assert.Equal(stop.Item1, stop.Item2.Status);
            Assert.InRange(stop.Item2.Iterations, 1, 6);
            Assert.InRange(stop.Item2.LowerBound!.Value, 0, optimum);
        });
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void AStoppedSolveGoesOnFromItsWarmStart(string model)
    {
        var whole = Solve(model, new());
        var resumed = Solve(model, new() { WarmStart = Solve(model, new() { MaxIterations = whole.Iterations * 2 / 3 }).WarmStart });

        Assert.Equal(SolverStatus.Optimal, resumed.Status);
        Assert.Equal(1, resumed.Objective / whole.Objective, 1.1e-4);
        Assert.InRange(resumed.Iterations, 1, whole.Iterations - 1);
        Assert.Throws<ArgumentException>(() => Solve(model == "pcp" ? "complete" : "pcp", new() { WarmStart = whole.WarmStart }));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void ConcurrentSolvesRepeatExactlyAndLeaveTheDataAlone(string model)
    {
        var before = Noisy.Values.ToArray().Concat(Gappy.Values.ToArray()).ToArray();
        var alone = Solve(model, new() { Threads = 3 });
        var results = new SolverResult[4];
        Parallel.For(0, results.Length, k => results[k] = Solve(model, new() { Threads = 3 }));

        Assert.All(
            results,
            result => Assert.Equal(alone.History.Select(point => point.Objective), result.History.Select(point => point.Objective)));
        Assert.Equal(before, Noisy.Values.ToArray().Concat(Gappy.Values.ToArray()));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void StepsAllocateNothing(string model)
    {
        // A collection that another test sets off disturbs the count. A real allocation shows in every try.
        var tries = Enumerable.Range(0, 5).Select(_ =>
        {
            var meter = new AllocationMeter();
            Assert.Equal(Solve(model, new() { Progress = meter }).OuterIterations, meter.Reports);
            Assert.InRange(meter.Reports, 5, 256);
            return meter.AtLast - meter.AtFirst;
        });
        Assert.Contains(0, tries);
    }

    [Fact]
    public void ATinySolveStaysOnOneThread()
    {
        var options = new RobustPcaOptions { Threads = 4 };
        using var run = new Run(options, default);
        var model = new RobustPcaModel(run, new ScaledData(new Planted(5).Gaussian(20, 20), "data"), 0.2, options);

        Assert.Equal(SolverStatus.Optimal, AugmentedLagrangian.Solve(model, new AdaptiveSchedule(), run).Status);
        Assert.Equal(0, run.Workspace.Context.Handoffs);
    }

    [Fact]
    public void ToleranceBeyondDoublePrecisionStallsAndIsNeverOptimal() =>
        Assert.Equal(
            SolverStatus.Stalled, RobustPca.Solve(new Planted(6).Gaussian(12, 10), new() { Tolerance = 1e-18, Gap = 1e-18 }).Status);

    [Fact]
    public void LogsEachUpdateAndASummary()
    {
        var logger = new ListLogger();
        var result = Solve("pcp", new() { Logger = logger });

        Assert.Equal(result.OuterIterations + 1, logger.Lines.Count);
        Assert.StartsWith($"Optimal after {result.Iterations} steps", logger.Lines[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void BadInputNamesTheArgumentAndThePlace()
    {
        var good = Build(3, 4, (i, j) => i + j);
        var infinite = Build(3, 4, (i, j) => (i, j) == (2, 1) ? double.NegativeInfinity : 1);
        (string Words, Action Call)[] faults =
        [
            ("data has -Infinity at row 2, column 1", () => RobustPca.Solve(infinite)),
            ("data has -Infinity at row 2, column 1", () => MatrixCompletion.Solve(infinite)),
            ("data is empty", () => RobustPca.Solve(new Matrix(0, 3))),
            ("Every cell of data is missing", () => RobustPca.Solve(Map(good, _ => double.NaN))),
            ("Every cell of data is missing", () => MatrixCompletion.Solve(new SparseMatrix(2, 2, default, default, default))),
            ("SparseWeight is 0", () => RobustPca.Solve(good, new() { SparseWeight = 0 })),
            ("Noise is -1", () => RobustPca.Solve(good, new() { Noise = -1 })),
            ("Gap is NaN", () => RobustPca.Solve(good, new() { Gap = double.NaN })),
            ("b has 4 rows, and A has 3", () => BasisPursuit.Solve(LinearOperator.Dense(good), new Matrix(4, 1))),
            ("Weights[1] is -2", () => BasisPursuit.Solve(LinearOperator.Identity(3), good, new() { Weights = new[] { 1.0, -2, 1 } })),
            ("have 3 rows, and the basis has 5", () => RobustProjection.Solve(new Matrix(5, 1), good)),
            ("covariance is 3×4", () => SparsePca.Solve(good, 0.1, 0.1)),
            ("not symmetric", () => SparsePca.Solve(Build(2, 2, (i, _) => i), 0.1, 0.1)),
            ("NaN at index 1", () => SystemRealization.Solve([1, double.NaN], 0.1)),
            ("needs 6 values, not 5", () => Matrix.Wrap(new double[5], 2, 3)),
            ("rowIndices[0] is 2", () => _ = new SparseMatrix(2, 2, new[] { 2 }, new[] { 0 }, new[] { 1.0 })),
        ];
        Assert.All(
            faults,
            fault => Assert.Contains(fault.Words, Assert.ThrowsAny<ArgumentException>(fault.Call).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void MatricesComeInEitherOrderOrWrapped()
    {
        double[,] cells = { { 1, 2, 3 }, { 4, 5, 6 } };
        double[] byColumn = [1, 4, 2, 5, 3, 6];
        Assert.Equal(byColumn, Matrix.FromArray(cells).Values.ToArray());
        Assert.Equal(cells, Matrix.FromRowMajor([1, 2, 3, 4, 5, 6], 2, 3).ToArray());

        var (copied, wrapped) = (Matrix.FromColumnMajor(byColumn, 2, 3), Matrix.Wrap(byColumn, 2, 3));
        byColumn[3] = 50;
        Assert.Equal((5, 50), (copied[1, 1], wrapped[1, 1]));
    }

    private static SolverResult Solve(string model, SolverOptions options, CancellationToken cancellation = default) => model == "pcp"
        ? RobustPca.Solve(Noisy, new RobustPcaOptions(options), cancellation)
        : MatrixCompletion.Solve(Gappy, new CompletionOptions(options), cancellation);

    private sealed class AllocationMeter : IProgress<SolverProgress>
    {
        public int Reports { get; private set; }

        public long AtFirst { get; private set; }

        public long AtLast { get; private set; }

        public void Report(SolverProgress value)
        {
            AtLast = GC.GetAllocatedBytesForCurrentThread();
            AtFirst = Reports++ == 0 ? AtLast : AtFirst;
        }
    }

    private sealed class ListLogger : ILogger
    {
        public List<string> Lines { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Lines.Add(formatter(state, exception));
    }
}
