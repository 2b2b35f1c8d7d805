using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>A kind of step on completion's subproblem, λ‖X‖* + loss, and the iterate that it has reached.</summary>
internal abstract class CompletionSteps
{
    public abstract Factors Factors { get; }

    /// <summary>The iterate's observed cells.</summary>
    public abstract double[] Samples { get; }

    /// <summary>The size of a subgradient after the last step.</summary>
    public double Subgradient { get; protected set; }

    /// <summary>A low-rank matrix that is spread evenly meets about the observed share of the curvature.</summary>
    protected static double UsualCurvature(Observations cells) => Math.Min(1, 1.5 * cells.Total / cells.ShortSide / cells.Slice.LongSide);

    public abstract StepOutcome Take(double penalty, double momentum);
}
