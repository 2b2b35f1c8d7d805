using Falc.Solver;

namespace Falc;

/// <summary>How well one column was filled. The errors are root mean squares on held-out cells, in the column's units.</summary>
/// <param name="Gaps">The number of missing cells.</param>
/// <param name="HeldOutError">The error of the fills; NaN when the column has too few readings to hold any out.</param>
/// <param name="MeanError">The error of filling with the column's mean.</param>
public readonly record struct ColumnError(int Gaps, double HeldOutError, double MeanError);

/// <summary>A table with its gaps filled. The status and the bound are those of the convex solve, not of the refit after it.</summary>
public sealed class ImputationResult : SolverResult
{
    internal ImputationResult(Run run, Outcome outcome)
        : base(run, outcome, null)
    {
    }

    /// <summary>The table, with every observed cell as it was. A gap that nothing determines is still NaN, and has a warning.</summary>
    public Matrix Completed { get; internal init; } = null!;

    /// <summary>The root mean square error on held-out cells, in standard deviations of each column; null for too few cells.</summary>
    public double? HeldOutError { get; internal init; }

    /// <summary>The same for filling with each column's mean.</summary>
    public double? MeanError { get; internal init; }

    /// <summary>The errors of each column.</summary>
    public IReadOnlyList<ColumnError> Columns { get; internal init; } = [];

    /// <summary>Whether the fills use neighbouring rows.</summary>
    public bool UsesOrder { get; internal init; }

    /// <summary>The period that the fills use, in rows, if any.</summary>
    public int? Period { get; internal init; }

    /// <summary>Whether the fills are shown to beat the columns' means.</summary>
    internal bool IsUseful { get; init; }
}
