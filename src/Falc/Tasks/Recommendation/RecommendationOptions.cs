namespace Falc;

/// <summary>The settings of <see cref="Recommendation"/>.</summary>
public sealed record RecommendationOptions : TaskOptions
{
    /// <summary>Takes every default.</summary>
    public RecommendationOptions()
    {
    }

    internal RecommendationOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>Whether to ignore the values, such as play counts, and learn only from which items each user chose.</summary>
    public bool IgnoreValues { get; init; }
}
