using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>The mean of the observed cells, and an additive effect for each row and each column.</summary>
internal sealed class Effects
{
    /// <summary>Each effect is fitted as if it had this many more cells that show none, so that a few cells cannot make it large.</summary>
    private const double Damping = 2;
    private const int Sweeps = 12;
    private readonly double _mean;
    private readonly double[] _rows;
    private readonly double[] _columns;

    public Effects(Observations cells)
    {
        _mean = cells.Values.Sum(value => value / cells.Count);
        var along = new double[cells.LongSide];
        var across = new double[cells.ShortSide];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            Refit(cells.Values, along, cells.LongIndices, across, cells.ShortIndices);
            Refit(cells.Values, across, cells.ShortIndices, along, cells.LongIndices);
        }

        (_rows, _columns) = cells.IsTall ? (along, across) : (across, along);
    }

    public Observations Remove(Observations cells)
    {
        var rest = new double[cells.Count];
        for (var k = 0; k < rest.Length; k++)
            rest[k] = cells.Values[k] - _mean - _rows[cells.Row(k)] - _columns[cells.Column(k)];
        return cells with { Values = rest };
    }

    /// <summary>The SVD of a low-rank matrix plus the effects, which add at most two to its rank.</summary>
    public LowRankMatrix AddTo(Workspace workspace, LowRankMatrix part)
    {
        var rank = part.Rank;
        var unit = Units.For(Math.Max(Math.Abs(_mean), Math.Max(Vectors.Largest(_rows), Vectors.Largest(_columns))));
        var (left, right) = (new Matrix(_rows.Length, rank + 2), new Matrix(_columns.Length, rank + 2));
        part.U.Values.CopyTo(left.Values);
        for (var k = 0; k < rank; k++)
            Vectors.Scale(part.SingularValues[k], part.V.Column(k), right.Column(k));
        for (var row = 0; row < _rows.Length; row++)
            (left[row, rank], left[row, rank + 1]) = (1, _rows[row] / unit);
        for (var column = 0; column < _columns.Length; column++)
            (right[column, rank], right[column, rank + 1]) = (_mean + _columns[column], unit);

        var basis = FullSvd.Of(workspace, left.View);
        var coordinates = new Matrix(basis.Values.Length, _columns.Length);
        Factors.ScaleRows(basis.Values, basis.Vt, basis.Vt);
        workspace.Context.Multiply(basis.Vt, right.View.T, coordinates.View);
        var inner = FullSvd.Of(workspace, coordinates.View).Export();
        var u = new Matrix(_rows.Length, inner.Rank);
        workspace.Context.Multiply(basis.U, inner.U.View, u.View);
        return new LowRankMatrix(u, [.. inner.SingularValues], inner.V);
    }

    private void Refit(double[] values, double[] effects, int[] own, double[] otherEffects, int[] other)
    {
        var counts = new double[effects.Length];
        Array.Clear(effects);
        for (var k = 0; k < values.Length; k++)
        {
            effects[own[k]] += values[k] - _mean - otherEffects[other[k]];
            counts[own[k]]++;
        }

        for (var i = 0; i < effects.Length; i++)
            effects[i] /= counts[i] + Damping;
    }
}
