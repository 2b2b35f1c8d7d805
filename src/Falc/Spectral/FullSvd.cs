using Falc.Interop;
using Falc.Solver;
using Falc.Spread;

namespace Falc.Spectral;

/// <summary>
/// A thin SVD by LAPACK, A = U · diag(Values) · Vt, in reusable memory. In a spread solve, A is this rank's part of a matrix that is
/// sliced like <paramref name="slice"/>, or else a small one that all ranks hold.
/// </summary>
internal sealed class FullSvd(Workspace workspace, int rows, int columns, Slice? slice = null)
{
    private readonly NativeBuffer _u = workspace.NewBuffer();
    private readonly NativeBuffer _vt = workspace.NewBuffer();

    public double[] Values { get; } =
        new double[slice is { Team.IsSpread: true } ? slice.IsTall ? columns : rows : Math.Min(rows, columns)];

    public MatrixView U => _u.Take(rows, Values.Length);

    public MatrixView Vt => _vt.Take(Values.Length, columns);

    public static FullSvd Of(Workspace workspace, MatrixView a, Slice? slice = null)
    {
        var svd = new FullSvd(workspace, a.Rows, a.Columns, slice);
        svd.Decompose(a);
        return svd;
    }

    public void Decompose(MatrixView a)
    {
        if (slice is { Team.IsSpread: true })
        {
            DecomposeSlice(slice, slice.IsTall ? a.T : a, slice.IsTall ? Vt : U.T, slice.IsTall ? U.T : Vt);
            return;
        }

        workspace.Context.Svd(a, Values, U, Vt);
        workspace.Team.Agree(Values);
        workspace.Team.Agree(U.Values);
        workspace.Team.Agree(Vt.Values);
    }

    /// <summary>How many values stand clear of rounding error.</summary>
    public int Rank(double tolerance = 1e-13) => Values.Length == 0 ? 0 : Factors.CountAbove(Values, tolerance * Values[0]);

    /// <summary>A copy of the leading triplets that outlives the workspace, without those that are rounding error.</summary>
    public LowRankMatrix Export(int mostRank = int.MaxValue)
    {
        var rank = Math.Min(mostRank, Rank());
        var (u, v) = (Matrix.Uninitialized(rows, rank), Matrix.Uninitialized(columns, rank));
        workspace.Context.Copy(U.ColumnRange(0, rank), u.View);
        workspace.Context.Copy(Vt.RowRange(0, rank).T, v.View);
        return new LowRankMatrix(u, Values[..rank], v);
    }

    /// <summary>The shortest x that brings A x nearest to b, with singular values below a share of the largest left out.</summary>
    public double[] LeastSquares(ReadOnlySpan<double> b, double tolerance = 1e-13)
    {
        var projected = new double[Values.Length];
        var x = new double[columns];
        workspace.Context.ApplyAdjoint(U, b, projected);
        var rank = Rank(tolerance);
        for (var k = 0; k < projected.Length; k++)
            projected[k] = k < rank ? projected[k] / Values[k] : 0;
        workspace.Context.ApplyAdjoint(Vt, projected, x);
        return x;
    }

    /// <summary>Takes the SVD of the small square that the matrix is in an orthonormal basis of its rows.</summary>
    private void DecomposeSlice(Slice part, MatrixView wide, MatrixView shortVectors, MatrixView longVectors)
    {
        using var buffers = workspace.Scope();
        var context = workspace.Context;
        var size = wide.Rows;

        // With fewer lines than that size, a basis needs further dimensions. They get the singular values of zero.
        var padding = part.Team.IsFirst && part.LongSide < size ? size : 0;
        var padded = workspace.NewBuffer().Take(size, wide.Columns + padding);
        var basis = padded.ColumnRange(0, wide.Columns);
        var square = workspace.NewBuffer().Take(size, size);
        padded.ColumnRange(wide.Columns, padding).Values.Clear();
        context.Copy(wide, basis);
        new RowBasis(workspace).Orthonormalize(padded, part.Team);
        workspace.Overlap(part.Team, wide, basis, square);
        var small = Of(workspace, square);
        small.Values.CopyTo(Values, 0);
        context.Copy(small.U.T, shortVectors);
        context.Multiply(small.Vt, basis, longVectors);
    }
}
