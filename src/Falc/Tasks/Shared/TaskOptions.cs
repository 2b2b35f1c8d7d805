namespace Falc;

/// <summary>
/// The settings that every task takes. Its tolerances are looser than a model's, since noise hides anything finer. A task chooses
/// its problem from the data, so it neither takes nor gives a warm start.
/// </summary>
public abstract record TaskOptions : SolverOptions
{
    private protected TaskOptions()
        : base(Defaults)
    {
    }

    private protected TaskOptions(SolverOptions shared)
        : base(shared)
    {
    }

    internal static SolverOptions Defaults { get; } = new() { Tolerance = 1e-3, Gap = 1e-2 };

    /// <summary>The options of a solve that only serves a choice.</summary>
    internal SolverOptions ForTrials() => this with { Tolerance = 1e-2, Gap = 0.05, PaperSchedule = null, WarmStart = null };
}
