namespace Falc;

/// <summary>The norm in which dense noise is measured.</summary>
public enum NoiseNorm
{
    /// <summary>The root of the sum of squares over all observed cells.</summary>
    L2,

    /// <summary>The largest size of any cell.</summary>
    LInfinity,
}

/// <summary>What an outlier spoils.</summary>
public enum OutlierKind
{
    /// <summary>Single cells: the sparse part is measured in the ℓ1 norm.</summary>
    Cells,

    /// <summary>Whole columns: the sparse part is measured by the sum of its columns' lengths.</summary>
    Columns,
}

/// <summary>The settings of <see cref="RobustPca"/>.</summary>
public sealed record RobustPcaOptions : SolverOptions
{
    /// <summary>Takes every default.</summary>
    public RobustPcaOptions()
    {
    }

    internal RobustPcaOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>The weight W on the sparse part (μ₂). Null takes 1/√max(m, n) for cells, and 0.8/(1 + √(n/10m)) for columns.</summary>
    public double? SparseWeight { get; init; }

    /// <summary>How far L + S may lie from the data on the observed cells (δ).</summary>
    public double Noise { get; init; }

    /// <summary>The norm in which <see cref="Noise"/> is measured.</summary>
    public NoiseNorm NoiseNorm { get; init; }

    /// <summary>Whether outliers are cells or whole columns.</summary>
    public OutlierKind Outliers { get; init; }

    /// <summary>Whether the low-rank part must be nonnegative.</summary>
    public bool Nonnegative { get; init; }

    /// <summary>
    /// Whether to centre each column on its median and divide it by its robust spread first, for tables in mixed units. The parts
    /// come back in the data's units; the noise, the objective and its bound are in the scaled ones.
    /// </summary>
    public bool ScaleColumns { get; init; }
}
