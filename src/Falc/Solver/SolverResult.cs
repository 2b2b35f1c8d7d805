using Falc.Solver;

namespace Falc;

/// <summary>What every solve reports about its answer.</summary>
public abstract class SolverResult
{
    private protected SolverResult(Run run, Outcome outcome, WarmStart? warmStart)
    {
        (Status, Objective, LowerBound, Gap, Residual) = outcome;
        if (Status == SolverStatus.Optimal && double.IsInfinity(Objective))
            run.Warn("The objective is past the largest double, and parts of the answer may be too. Divide the data by a power of ten.");
        Iterations = run.Iterations;
        OuterIterations = run.OuterIterations;
        SvdCount = run.Workspace.SvdCount;
        History = run.History;
        Warnings = run.Warnings;
        WarmStart = warmStart;
        SummedBytes = run.Team.Bytes;
        Elapsed = run.Finish(outcome);
    }

    /// <summary>How the solve ended.</summary>
    public SolverStatus Status { get; }

    /// <summary>The objective at the answer; +∞ when infeasible and −∞ when unbounded.</summary>
    public double Objective { get; }

    /// <summary>A proven bound: no feasible point has a smaller objective. Null where the problem's structure gives none.</summary>
    public double? LowerBound { get; }

    /// <summary>
    /// The relative distance from the optimal objective: proven when there is a <see cref="LowerBound"/>, else estimated.
    /// </summary>
    public double Gap { get; }

    /// <summary>The constraint residual, relative to the data.</summary>
    public double Residual { get; }

    /// <summary>The number of steps.</summary>
    public int Iterations { get; }

    /// <summary>The number of multiplier updates.</summary>
    public int OuterIterations { get; }

    /// <summary>The number of matrix shrinkages, each a full or partial SVD.</summary>
    public int SvdCount { get; }

    /// <summary>The time from the call to the result, with all set-up.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>The state after each multiplier update.</summary>
    public IReadOnlyList<SolverProgress> History { get; }

    /// <summary>What the caller should know about the data or the answer.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The solver's last state, for <see cref="SolverOptions.WarmStart"/>. Null when there was nothing to iterate on.</summary>
    public WarmStart? WarmStart { get; }

    /// <summary>In a spread solve, the bytes that each rank handed to sums and maxima.</summary>
    internal long SummedBytes { get; }
}
