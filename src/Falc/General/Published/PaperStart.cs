namespace Falc.General;

/// <summary>Where the published algorithm starts for a model, in the caller's units, and its constants there.</summary>
/// <param name="InitialPenalty">c̄_λ.</param>
/// <param name="ToleranceFactor">c_τ and c_ξ; null for c_λ / 4, since the multipliers converge only if τ falls faster than λ.</param>
/// <param name="X">A feasible point; null to search for one.</param>
/// <param name="Multiplier">θ for the first coupled block, with the sign of a subgradient; null for zero.</param>
internal sealed record PaperStart(double InitialPenalty, double? ToleranceFactor, double[]? X = null, double[]? Multiplier = null)
{
    public static PaperStart General { get; } = new(2, null);
}
