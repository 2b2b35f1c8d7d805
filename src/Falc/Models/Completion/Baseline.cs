using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;
using Falc.Spread;

namespace Falc.Models;

/// <summary>
/// What is taken out of the cells before they are completed, and put back afterwards: each column's scale, and the mean with an
/// additive effect for each row and each column.
/// </summary>
internal sealed class Baseline
{
    /// <summary>Each effect is fitted as if it had this many more cells that show none, so that a few cells cannot make it large.</summary>
    private const double Damping = 2;
    private const int Sweeps = 12;
    private readonly Slice _slice;
    private readonly bool _isPlain;
    private readonly double[] _rows = [];
    private readonly double[] _columns = [];

    public Baseline(Observations cells, bool isCentred, bool isScaled)
    {
        _slice = cells.Slice;
        _isPlain = !isCentred && !isScaled;
        if (_isPlain)
            return;
        _rows = new double[cells.Rows];
        _columns = new double[cells.Columns];
        var moments = isScaled ? new ColumnMoments(cells) : null;
        Scales = moments?.Scales(isCentred);
        if (!isCentred)
            return;

        // Columns in different units share no mean, so none is drawn toward a common one.
        var mean = cells.Mean();
        for (var column = 0; column < _columns.Length; column++)
            _columns[column] = moments is null ? mean : moments.Means[_slice.FirstColumn + column] / ScaleOf(column);
        FitEffects(Remove(cells));
    }

    /// <summary>What each column of the whole matrix is divided by; null when they are not scaled.</summary>
    public double[]? Scales { get; }

    public double ScaleOf(int column) => Scales?[_slice.FirstColumn + column] ?? 1;

    public Observations Remove(Observations cells)
    {
        if (_isPlain)
            return cells;
        var rest = new double[cells.Count];
        for (var k = 0; k < rest.Length; k++)
            rest[k] = (cells.Values[k] / ScaleOf(cells.Column(k))) - _rows[cells.Row(k)] - _columns[cells.Column(k)];
        return cells with { Values = rest };
    }

    /// <summary>The SVD of a low-rank matrix with the baseline put back, which adds at most two to its rank.</summary>
    public LowRankMatrix AddTo(Workspace workspace, LowRankMatrix part)
    {
        if (_isPlain)
            return part;
        var rank = part.Rank;
        var unit = Units.For(Math.Max(_slice.Team.Largest(_rows), _slice.Team.Largest(_columns)));
        var (left, right) = (new Matrix(_rows.Length, rank + 2), new Matrix(_columns.Length, rank + 2));
        part.U.Values.CopyTo(left.Values);
        left.Column(rank).Fill(1);
        Vectors.Scale(1 / unit, _rows, left.Column(rank + 1));
        for (var k = 0; k < rank; k++)
            Vectors.Scale(part.SingularValues[k], part.V.Column(k), right.Column(k));
        _columns.CopyTo(right.Column(rank));
        right.Column(rank + 1).Fill(unit);
        if (Scales is not null)
            Factors.ScaleRows(Scales.AsSpan(_slice.FirstColumn, _columns.Length), right.View, right.View);

        var basis = FullSvd.Of(workspace, left.View, _slice.IsTall ? _slice : null);
        var coordinates = new Matrix(basis.Values.Length, _columns.Length);
        Factors.ScaleRows(basis.Values, basis.Vt, basis.Vt);
        workspace.Context.Multiply(basis.Vt, right.View.T, coordinates.View);
        var inner = FullSvd.Of(workspace, coordinates.View, _slice.IsTall ? null : _slice).Export();
        var u = new Matrix(_rows.Length, inner.Rank);
        workspace.Context.Multiply(basis.U, inner.U.View, u.View);
        return new LowRankMatrix(u, [.. inner.SingularValues], inner.V);
    }

    private static void Refit(Team sharers, double[] values, double[] effects, int[] own, double[] otherEffects, int[] other)
    {
        var counts = new double[effects.Length];
        Array.Clear(effects);
        for (var k = 0; k < values.Length; k++)
        {
            effects[own[k]] += values[k] - otherEffects[other[k]];
            counts[own[k]]++;
        }

        sharers.Sum(effects);
        sharers.Sum(counts);
        for (var i = 0; i < effects.Length; i++)
            effects[i] /= counts[i] + Damping;
    }

    private void FitEffects(Observations rest)
    {
        var along = new double[rest.LongSide];
        var across = new double[rest.ShortSide];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            Refit(Team.Alone, rest.Values, along, rest.LongIndices, across, rest.ShortIndices);
            Refit(rest.Team, rest.Values, across, rest.ShortIndices, along, rest.LongIndices);
        }

        Vectors.Add(1, rest.IsTall ? along : across, _rows);
        Vectors.Add(1, rest.IsTall ? across : along, _columns);
    }
}
