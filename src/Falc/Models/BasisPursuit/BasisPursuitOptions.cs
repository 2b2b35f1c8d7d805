namespace Falc;

/// <summary>The settings of <see cref="BasisPursuit"/>.</summary>
public sealed record BasisPursuitOptions : SolverOptions
{
    /// <summary>Takes every default.</summary>
    public BasisPursuitOptions()
    {
    }

    internal BasisPursuitOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>
    /// How far A x may lie from each column of b, in the 2-norm (δ). With <see cref="Joint"/>, from all columns together.
    /// </summary>
    public double Noise { get; init; }

    /// <summary>The λ of the lasso, in place of <see cref="Noise"/>. It is scikit-learn's alpha times the number of rows.</summary>
    public double? Penalty { get; init; }

    /// <summary>Whether to choose the penalty that best predicts held-out rows, by five-fold cross-validation.</summary>
    public bool ChoosePenalty { get; init; }

    /// <summary>Whether to fit a constant, free of cost, to each column of b.</summary>
    public bool Intercept { get; init; }

    /// <summary>Whether the signals share a support: the lengths of X's rows then take the place of the entries' sizes.</summary>
    public bool Joint { get; init; }

    /// <summary>Whether x must be nonnegative. It does not go with <see cref="Joint"/>.</summary>
    public bool Nonnegative { get; init; }

    /// <summary>
    /// A weight, zero or more, for each entry of x; empty for all ones. With a zero among them there may be no proven bound.
    /// </summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    /// <summary>Whether each column of b and x holds real parts above imaginary ones.</summary>
    internal bool IsComplex { get; init; }
}
