namespace Falc;

/// <summary>The settings of <see cref="BackgroundSubtraction"/>. The limits on steps and time apply to each fit.</summary>
public sealed record BackgroundOptions : TaskOptions
{
    /// <summary>Takes every default.</summary>
    public BackgroundOptions()
    {
    }

    internal BackgroundOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>At 1, a pixel moves when it is three of its own standard deviations from the background; at 2, half as far.</summary>
    public double Sensitivity { get; init; } = 1;

    /// <summary>How many frames the background remembers. What stands still for half of them becomes a part of it.</summary>
    public int Window { get; init; } = 300;
}
