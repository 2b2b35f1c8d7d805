using Falc.Solver;

namespace Falc;

/// <summary>A completed matrix. With centring, the objective and its bound refer to the part that is left after the effects.</summary>
public sealed class CompletionResult : SolverResult
{
    internal CompletionResult(Run run, Outcome outcome, WarmStart? warmStart, LowRankMatrix factors, double noise, double? heldOutError)
        : base(run, outcome, warmStart)
    {
        Factors = factors;
        Noise = noise;
        HeldOutError = heldOutError;
    }

    /// <summary>The answer. Index it to predict a cell.</summary>
    public LowRankMatrix Factors { get; }

    /// <summary>The rank of the answer.</summary>
    public int Rank => Factors.Rank;

    /// <summary>The noise allowance δ that was used.</summary>
    public double Noise { get; }

    /// <summary>When the noise was chosen, the root mean square error on the held-out cells at that choice.</summary>
    public double? HeldOutError { get; }
}
