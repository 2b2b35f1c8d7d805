using Falc.Models;
using Falc.Solver;

namespace Falc;

/// <summary>A matrix split into a low-rank and a sparse part.</summary>
public sealed class RobustPcaResult : SolverResult
{
    internal RobustPcaResult(Run run, Decomposition parts, double weight, double noise, double[]? columnScales)
        : base(run, parts.Outcome, parts.WarmStart)
    {
        Factors = parts.Factors;
        LowRank = parts.LowRank;
        Sparse = parts.Sparse;
        SparseWeight = weight;
        Noise = noise;
        ColumnScales = columnScales;
    }

    /// <summary>The low-rank part L, which also fills the missing cells.</summary>
    public Matrix LowRank { get; }

    /// <summary>The sparse part S, with exact zeros, and zero on the missing cells.</summary>
    public Matrix Sparse { get; }

    /// <summary>The thin SVD of the low-rank part.</summary>
    public LowRankMatrix Factors { get; }

    /// <summary>The rank of the low-rank part.</summary>
    public int Rank => Factors.Rank;

    /// <summary>The weight W that was used.</summary>
    public double SparseWeight { get; }

    /// <summary>The noise allowance δ that was used.</summary>
    public double Noise { get; }

    /// <summary>With <see cref="RobustPcaOptions.ScaleColumns"/>, the spread by which each column was divided. Else null.</summary>
    public IReadOnlyList<double>? ColumnScales { get; }

    /// <summary>The columns in which the sparse part is not zero, the longest first.</summary>
    internal int[] SpoiledColumns() =>
    [
        .. Enumerable.Range(0, Sparse.Columns).Select(column => (Column: column, Length: Interop.Vectors.Norm(Sparse.Column(column))))
            .Where(entry => entry.Length > 0).OrderByDescending(entry => entry.Length).Select(entry => entry.Column),
    ];
}
