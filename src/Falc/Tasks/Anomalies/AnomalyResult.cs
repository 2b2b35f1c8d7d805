using Falc.Solver;

namespace Falc;

/// <summary>A cell whose score is beyond the threshold.</summary>
/// <param name="Row">The row, from 0.</param>
/// <param name="Column">The column, from 0.</param>
/// <param name="Score">The signed deviation from the expected value, in standard deviations.</param>
public readonly record struct Anomaly(int Row, int Column, double Score);

/// <summary>What each cell should have read, and how far off it is. The status is that of the convex split, not of the refit.</summary>
public sealed class AnomalyResult : SolverResult
{
    internal AnomalyResult(Run run, Outcome outcome)
        : base(run, outcome, null)
    {
    }

    /// <summary>What the other cells predict for each cell, also in the gaps. NaN in a column without readings.</summary>
    public Matrix Expected { get; internal init; } = null!;

    /// <summary>Each cell's signed deviation from <see cref="Expected"/>, in standard deviations; NaN in the gaps.</summary>
    public Matrix Scores { get; internal init; } = null!;

    /// <summary>The root mean square of each row's scores: about 1 for an ordinary row, and NaN for an empty one.</summary>
    public IReadOnlyList<double> RowScores { get; internal init; } = [];

    /// <summary>The cells whose score is beyond <see cref="Threshold"/> in size, the largest first.</summary>
    public IReadOnlyList<Anomaly> Anomalies { get; internal init; } = [];

    /// <summary>The threshold that was used.</summary>
    public double Threshold { get; internal init; }

    /// <summary>How many cells the noise alone is expected to take beyond the threshold, in a table of this size.</summary>
    public double ExpectedFalseAlarms { get; internal init; }

    /// <summary>The period that the expected values use, in rows, if any.</summary>
    public int? Period { get; internal init; }

    /// <summary>The number of patterns behind the expected values.</summary>
    public int Rank { get; internal init; }

    /// <summary>The typical error of the expected values as a share of that of each column's median, averaged over the columns.</summary>
    public double UnexplainedShare { get; internal init; }

    /// <summary>Whether the expected values beat the columns' medians.</summary>
    internal bool IsUseful { get; init; }

    /// <summary>Whether ordinary deviations have heavier tails than normal ones, which raises the default threshold.</summary>
    internal bool HasHeavyTails { get; init; }

    /// <summary>Whether neighbouring rows are alike, as they are in time order.</summary>
    internal bool IsOrdered { get; init; }
}
