using Falc.Interop;
using Falc.Solver;

namespace Falc.Spectral;

/// <summary>A thin SVD of a wide matrix in reusable memory: Shortᵀ · diag(Values) · Long, with the singular vectors as rows.</summary>
internal sealed class Factors(Workspace workspace, int shortSide, int longSide)
{
    private readonly NativeBuffer _short = workspace.NewBuffer();
    private readonly NativeBuffer _long = workspace.NewBuffer();
    private readonly NativeBuffer _weighted = workspace.NewBuffer();
    private readonly double[] _values = new double[shortSide];
    private readonly double[] _scales = new double[shortSide];
    private int _mostRank;

    public int Rank { get; set; }

    public Span<double> Values => _values.AsSpan(0, Rank);

    public MatrixView Short => _short.Take(Rank, shortSide);

    public MatrixView Long => _long.Take(Rank, longSide);

    /// <summary>diag(Values) · Short, as of the last <see cref="Weigh"/>.</summary>
    public MatrixView Weighted => _weighted.Take(Rank, shortSide);

    public double NuclearNorm => Vectors.AbsoluteSum(Values);

    /// <summary>Takes the values that exceed a threshold, less that threshold. The vectors are the caller's to fill.</summary>
    public void SetShrunk(ReadOnlySpan<double> falling, double threshold)
    {
        Rank = CountAbove(falling, threshold);
        if (Rank > _mostRank)
            MemoryBudget.Require(8.0 * (Rank - _mostRank) * ((2.0 * shortSide) + longSide), "An answer of this rank");
        _mostRank = Math.Max(_mostRank, Rank);
        for (var k = 0; k < Rank; k++)
            _values[k] = falling[k] - threshold;
    }

    public static int CountAbove(ReadOnlySpan<double> falling, double threshold)
    {
        var count = 0;
        while (count < falling.Length && falling[count] > threshold)
            count++;
        return count;
    }

    public void Weigh() => ScaleRows(Values, Short, Weighted);

    /// <summary>The rows that give <see cref="Long"/> when they multiply the matrix that was shrunk by this threshold.</summary>
    public MatrixView Dual(double threshold, Span<double> room)
    {
        var rows = new MatrixView(room[..(Rank * shortSide)], Rank, shortSide);
        for (var k = 0; k < Rank; k++)
            _scales[k] = 1 / (_values[k] + threshold);
        ScaleRows(_scales.AsSpan(0, Rank), Short, rows);
        return rows;
    }

    /// <summary>destination = diag(scales) · rows, both packed.</summary>
    public static void ScaleRows(ReadOnlySpan<double> scales, MatrixView rows, MatrixView destination)
    {
        var from = rows.Values;
        var to = destination.Values;
        for (var start = 0; start < from.Length; start += scales.Length)
        {
            for (var k = 0; k < scales.Length; k++)
                to[start + k] = scales[k] * from[start + k];
        }
    }

    /// <summary>Makes the vectors exactly orthonormal, and leaves the matrix as it is.</summary>
    public void Orthonormalize()
    {
        if (Rank == 0)
            return;
        var context = workspace.Context;
        var basis = Matrix.Uninitialized(Rank, longSide);
        var overlap = Matrix.Uninitialized(Rank, Rank);
        context.Copy(Long, basis.View);
        new RowBasis(workspace).Orthonormalize(basis.View, workspace.Team);
        workspace.Overlap(workspace.Team, basis.View, Long, overlap.View);
        context.Multiply(overlap.View, Weighted, Short);
        var svd = FullSvd.Of(workspace, Short);
        svd.Values.CopyTo(Values);
        context.Copy(svd.Vt, Short);
        context.Multiply(svd.U.T, basis.View, Long);
        Weigh();
    }

    /// <summary>Forms the matrix.</summary>
    public void Expand(MatrixView wide) => workspace.Context.Multiply(Weighted.T, Long, wide);

    /// <summary>Becomes zero, and gives its memory back.</summary>
    public void Release()
    {
        Rank = _mostRank = 0;
        _short.Release();
        _long.Release();
        _weighted.Release();
    }

    public void CopyFrom(Factors other)
    {
        Rank = other.Rank;
        other.Values.CopyTo(Values);
        other.Short.Values.CopyTo(Short.Values);
        other.Weighted.Values.CopyTo(Weighted.Values);
        other.Long.Values.CopyTo(Long.Values);
    }

    /// <summary>A copy of the leading triplets that outlives the workspace, in the caller's orientation and units.</summary>
    public LowRankMatrix Export(bool isTall, double unit, int mostRank = int.MaxValue)
    {
        var rank = Math.Min(Rank, mostRank);
        var (u, v) = (Matrix.Uninitialized(shortSide, rank), Matrix.Uninitialized(longSide, rank));
        workspace.Context.Copy(Short.RowRange(0, rank).T, u.View);
        workspace.Context.Copy(Long.RowRange(0, rank).T, v.View);
        var values = new double[rank];
        Vectors.Scale(unit, Values[..rank], values);
        return isTall ? new LowRankMatrix(v, values, u) : new LowRankMatrix(u, values, v);
    }
}
