using Falc.Interop;
using Falc.Models;

namespace Falc.Tasks;

/// <summary>One column's way to and from standard units, and the values that its fills may take.</summary>
internal sealed class ColumnRule
{
    /// <summary>How many numbers <see cref="Save"/> gives.</summary>
    public const int SavedLength = 8;

    /// <summary>The model sees a cell at most this many times as far from the median as 98% of the cells are.</summary>
    private const double Cap = 10;
    private readonly double _mean;
    private readonly (double Lower, double Upper) _cap;
    private readonly (double Lower, double Upper) _bounds;
    private readonly bool _isFlag;

    public ColumnRule(ReadOnlySpan<double> column, (double Lower, double Upper)? bounds)
    {
        var cells = Array.FindAll(column.ToArray(), cell => !double.IsNaN(cell));
        Observed = cells.Length;
        _mean = double.NaN;
        if (Observed == 0)
            return;
        var (least, most) = (cells.Min(), cells.Max());
        _bounds = bounds ?? (least >= 0 ? 0 : double.NegativeInfinity, most <= 0 ? 0 : double.PositiveInfinity);
        _isFlag = Array.TrueForAll(cells, cell => cell is 0 or 1);

        // Distances are halved, so that none overflows.
        var median = RobustStatistics.Median(cells);
        foreach (ref var cell in cells.AsSpan())
            cell = (cell / 2) - (median / 2);
        var reach = Cap * RobustStatistics.SizeAbove(cells, share: 0.98) is > 0 and var size ? size : double.PositiveInfinity;
        _cap = (median - (2 * reach), median + (2 * reach));
        Vectors.Clip(cells, -reach, reach, cells);
        var shift = cells.Sum(cell => cell / Observed);
        foreach (ref var cell in cells.AsSpan())
            cell -= shift;
        _mean = median + (2 * shift);
        var deviation = 2 * (Vectors.Norm(cells) / Math.Sqrt(Observed));
        Deviation = deviation > ColumnScaling.Rounding * Math.Abs(_mean) ? deviation : 0;
    }

    /// <summary>Reads what <see cref="Save"/> gave.</summary>
    public ColumnRule(ReadOnlySpan<double> saved)
    {
        Observed = (int)saved[0];
        _mean = saved[1];
        Deviation = saved[2];
        _cap = (saved[3], saved[4]);
        _bounds = (saved[5], saved[6]);
        _isFlag = saved[7] != 0;
    }

    public int Observed { get; }

    /// <summary>The standard deviation; zero for a constant or empty column, which takes no part in the model.</summary>
    public double Deviation { get; }

    public double[] Save() => [Observed, _mean, Deviation, _cap.Lower, _cap.Upper, _bounds.Lower, _bounds.Upper, _isFlag ? 1 : 0];

    public double ToStandard(double value) => (Math.Clamp(value, _cap.Lower, _cap.Upper) - _mean) / Deviation;

    /// <summary>The allowed value nearest to a standardized estimate.</summary>
    public double ToFill(double estimate)
    {
        var value = _mean + (Deviation * estimate);
        return Observed == 0 ? double.NaN : Math.Clamp(_isFlag ? (value < 0.5 ? 0 : 1) : value, _bounds.Lower, _bounds.Upper);
    }
}
