namespace Falc;

/// <summary>The state of a solve after one multiplier update.</summary>
public readonly record struct SolverProgress
{
    /// <summary>The steps so far.</summary>
    public int Iterations { get; init; }

    /// <summary>The time so far.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>The objective at the iterate.</summary>
    public double Objective { get; init; }

    /// <summary>The relative constraint residual.</summary>
    public double Residual { get; init; }

    /// <summary>An estimate of the relative distance from the optimal objective. Only a result's gap is proven.</summary>
    public double Gap { get; init; }

    /// <summary>The penalty λ, in the solver's own scaled units.</summary>
    public double Penalty { get; init; }

    /// <summary>The rank of the low-rank part, where the model has one.</summary>
    public int? Rank { get; init; }
}
