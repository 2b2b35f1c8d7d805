namespace Falc.Models;

/// <summary>What one step of robust PCA measured. The objective is in scaled units, and the rest is relative.</summary>
internal readonly record struct SplitMeasures
{
    /// <summary>The gap follows about this share of the dual residual. Each proof corrects the forecast that rests on it.</summary>
    private const double DualShare = 0.1;

    /// <summary>Before feasibility, a falling penalty leaves about this share of the slackness in the gap.</summary>
    private const double LastingShare = 0.1;

    /// <summary>An alignment gains nothing from this indicator up, and never leaves less than this share of the gap.</summary>
    private const double AlignsBelow = 0.01;
    private const double LeastAlignedShare = 0.02;

    public required double Objective { get; init; }

    /// <summary>The sparse term's half of the duality gap.</summary>
    public required double Slackness { get; init; }

    public required double DualResidual { get; init; }

    public required double Residual { get; init; }

    /// <summary>The length of the negative cells of an L that must have none.</summary>
    public required double Negative { get; init; }

    public required bool IsFeasible { get; init; }

    public required double OutlierShare { get; init; }

    /// <summary>A cheap figure that falls with the gap.</summary>
    public double GapIndicator => (IsFeasible ? Slackness : LastingShare * Slackness) + (DualShare * DualResidual);

    /// <summary>The same for a multiplier that is aligned first, which leaves an error of the second order.</summary>
    public double AlignedGapIndicator => GapIndicator * Math.Clamp(GapIndicator / AlignsBelow, LeastAlignedShare, 1);
}
