namespace Falc;

/// <summary>The settings of <see cref="MatrixCompletion"/>.</summary>
public sealed record CompletionOptions : SolverOptions
{
    /// <summary>Takes every default.</summary>
    public CompletionOptions()
    {
    }

    internal CompletionOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>How far the answer may lie from the observed cells, in the 2-norm (δ).</summary>
    public double Noise { get; init; }

    /// <summary>Whether to choose the noise allowance that best predicts held-out cells, in place of <see cref="Noise"/>.</summary>
    public bool ChooseNoise { get; init; }

    /// <summary>The λ of softImpute's problem, in place of <see cref="Noise"/>.</summary>
    public double? Penalty { get; init; }

    /// <summary>Whether to choose the penalty that best predicts held-out cells. It is the one that matches the best noise.</summary>
    public bool ChoosePenalty { get; init; }

    /// <summary>
    /// Whether to take out the mean and an effect for each row and column first; the result has them added back.
    /// Null does so only when the noise or penalty is chosen, and the completed matrix then predicts the held-out cells better.
    /// </summary>
    public bool? Center { get; init; }

    /// <summary>
    /// Whether to divide each column by its spread first, for tables in mixed units. The answer comes back in the data's
    /// units; the noise, the objective and its bound are in the scaled ones. Null decides as for <see cref="Center"/>.
    /// </summary>
    public bool? ScaleColumns { get; init; }
}
