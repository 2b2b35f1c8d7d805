namespace Falc;

/// <summary>The settings of <see cref="AnomalyDetection"/>.</summary>
public sealed record AnomalyOptions : TaskOptions
{
    /// <summary>Takes every default.</summary>
    public AnomalyOptions()
    {
    }

    internal AnomalyOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>The period in rows, such as 24 for hourly readings. Null looks for one, and 0 uses none.</summary>
    public int? Period { get; init; }

    /// <summary>The score beyond which a cell is listed. Null takes the one at which one clean table in twenty has an alarm.</summary>
    public double? Threshold { get; init; }
}
