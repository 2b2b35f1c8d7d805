using Falc.Interop;
using Falc.Solver;

namespace Falc.Spectral;

/// <summary>A thin SVD by LAPACK, A = U · diag(Values) · Vt, in reusable memory.</summary>
internal sealed class FullSvd(Workspace workspace, int rows, int columns)
{
    private readonly NativeBuffer _u = workspace.NewBuffer();
    private readonly NativeBuffer _vt = workspace.NewBuffer();

    public double[] Values { get; } = new double[Math.Min(rows, columns)];

    public MatrixView U => _u.Take(rows, Values.Length);

    public MatrixView Vt => _vt.Take(Values.Length, columns);

    public static FullSvd Of(Workspace workspace, MatrixView a)
    {
        var svd = new FullSvd(workspace, a.Rows, a.Columns);
        svd.Decompose(a);
        return svd;
    }

    public void Decompose(MatrixView a) => workspace.Context.Svd(a, Values, U, Vt);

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
}
