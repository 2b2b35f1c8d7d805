using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;
using Falc.Spread;

namespace Falc.Models;

/// <summary>Brings columns in mixed units to one scale: each is centred on its median and divided by its robust spread.</summary>
internal sealed class ColumnScaling
{
    /// <summary>Differences below this share of a value are what arithmetic in double precision leaves behind.</summary>
    public const double Rounding = 1e-13;
    private readonly Slice _slice;
    private readonly double[] _medians;

    public ColumnScaling(Matrix data, Slice? slice = null)
    {
        Require.Cells(data, nameof(data), allowMissing: true, slice);
        _slice = slice ?? Slice.Whole(data.Rows, data.Columns);
        _medians = new double[data.Columns];
        Spreads = new double[data.Columns];
        var sharers = _slice.AlongColumns;
        var draws = RobustStatistics.Draws(_slice.Rows);
        var distances = new double[data.Rows];
        for (var column = 0; column < data.Columns; column++)
        {
            var cells = data.Column(column);
            var sample = sharers.IsSpread ? _slice.Gather(data, draws.Length, k => ((int)draws[k], column)) : cells;
            var median = _medians[column] = RobustStatistics.Median(sample);
            for (var row = 0; row < cells.Length; row++)
                distances[row] = cells[row] - median;

            // A column that is mostly one value has no median spread, so its mean distance serves. Rounding error is no spread.
            var rounding = Rounding * Math.Abs(median);
            var spread = RobustStatistics.Spread(sample, median);
            spread = spread > rounding ? spread : sharers.Sum(Vectors.AbsoluteSum(distances)) / _slice.Rows;
            Spreads[column] = spread > rounding ? spread : median != 0 ? Math.Abs(median) : 1;
        }
    }

    /// <summary>Those of this rank's columns.</summary>
    public double[] Spreads { get; }

    public Matrix Apply(Matrix data)
    {
        var scaled = Matrix.FromColumnMajor(data.Values, data.Rows, data.Columns);
        for (var column = 0; column < data.Columns; column++)
        {
            foreach (ref var cell in scaled.Column(column))
            {
                var distance = cell - _medians[column];
                cell = Math.Abs(distance) <= Rounding * Math.Abs(_medians[column]) ? 0 : distance / Spreads[column];
            }
        }

        return scaled;
    }

    /// <summary>A scaled value of a column in the data's units.</summary>
    public double Undo(int column, double scaled) => (scaled * Spreads[column]) + _medians[column];

    /// <summary>Takes the parts back to the data's units. The medians go to the low-rank part, and may raise its rank by one.</summary>
    public Decomposition Undo(Workspace workspace, Decomposition parts)
    {
        for (var column = 0; column < Spreads.Length; column++)
        {
            Vectors.Scale(Spreads[column], parts.Sparse.Column(column), parts.Sparse.Column(column));
            foreach (ref var cell in parts.LowRank.Column(column))
                cell = Undo(column, cell);
        }

        return parts with { Factors = FullSvd.Of(workspace, parts.LowRank.View, _slice).Export(parts.Factors.Rank + 1) };
    }
}
