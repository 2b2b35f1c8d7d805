using Falc.Models;
using Falc.Solver;

namespace Falc;

/// <summary>A completed matrix. With centring, the objective and its bound refer to the part that is left after the effects.</summary>
public sealed class CompletionResult : SolverResult
{
    internal CompletionResult(Run run, Completion completion)
        : base(run, completion.Outcome, completion.WarmStart)
    {
        Factors = completion.Factors;
        Noise = completion.Choice.Noise;
        Penalty = completion.Choice.Penalty;
        HeldOutError = completion.Choice.HeldOutError;
        IsCentered = completion.Choice.IsCentred;
        ColumnScales = completion.Scales;
    }

    /// <summary>The answer. Index it to predict a cell.</summary>
    public LowRankMatrix Factors { get; }

    /// <summary>The rank of the answer.</summary>
    public int Rank => Factors.Rank;

    /// <summary>The noise allowance δ that was used.</summary>
    public double Noise { get; }

    /// <summary>The penalty λ that was used, if any.</summary>
    public double? Penalty { get; }

    /// <summary>When the noise or penalty was chosen, the root mean square error on the held-out cells at that choice.</summary>
    public double? HeldOutError { get; }

    /// <summary>Whether row and column effects were taken out.</summary>
    public bool IsCentered { get; }

    /// <summary>If the columns were scaled, what each was divided by. The noise and the objective are then in those units.</summary>
    public IReadOnlyList<double>? ColumnScales { get; }
}
