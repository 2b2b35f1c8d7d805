namespace Falc;

/// <summary>The settings of <see cref="Imputation"/>.</summary>
public sealed record ImputationOptions : TaskOptions
{
    /// <summary>Takes every default.</summary>
    public ImputationOptions()
    {
    }

    internal ImputationOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>The period to try, in rows, such as 24 for hourly readings. Null looks for one, and 0 tries none.</summary>
    public int? Period { get; init; }

    /// <summary>
    /// The range that fills must keep to, by column. Either end may be infinite. A column that is not listed keeps the sign of its
    /// readings, if they all have one.
    /// </summary>
    public IReadOnlyDictionary<int, (double Lower, double Upper)>? Bounds { get; init; }
}
