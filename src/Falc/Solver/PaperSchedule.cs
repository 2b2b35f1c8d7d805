namespace Falc;

/// <summary>
/// The constants of the published algorithm. A null takes the value that suits the model: for robust PCA, the paper's own.
/// </summary>
public sealed record PaperSchedule
{
    /// <summary>The first penalty as a multiple of the starting point's spectral norm (c̄_λ).</summary>
    public double? InitialPenalty { get; init; }

    /// <summary>The factor on the penalty after each subproblem (c_λ).</summary>
    public double PenaltyFactor { get; init; } = 0.4;

    /// <summary>The factor on the subgradient tolerance τ after each subproblem (c_τ).</summary>
    public double? SubgradientFactor { get; init; }

    /// <summary>The factor on the projected-gradient tolerance ξ after each subproblem (c_ξ).</summary>
    public double? ProjectionFactor { get; init; }

    /// <summary>The share of a subproblem's first subgradient that τ may not exceed (c̄_τ).</summary>
    public double SubgradientShare { get; init; } = 0.999;

    /// <summary>The share of the first subproblem's first projected gradient at which ξ starts (c̄_ξ).</summary>
    public double ProjectionShare { get; init; } = 0.999;

    internal void Validate()
    {
        Require.Positive(InitialPenalty ?? 1, nameof(InitialPenalty));
        Require.Fraction(PenaltyFactor, nameof(PenaltyFactor));
        Require.Fraction(SubgradientFactor ?? 0.5, nameof(SubgradientFactor));
        Require.Fraction(ProjectionFactor ?? 0.5, nameof(ProjectionFactor));
        Require.Fraction(SubgradientShare, nameof(SubgradientShare));
        Require.Fraction(ProjectionShare, nameof(ProjectionShare));
    }
}
