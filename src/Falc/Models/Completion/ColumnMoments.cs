using Falc.Spread;

namespace Falc.Models;

/// <summary>The mean and the standard deviation of the observed cells in each column of the whole matrix.</summary>
internal sealed class ColumnMoments
{
    /// <summary>Fewer cells than this say too little about a column's spread to compare it with others.</summary>
    private const int FewestCells = 8;

    /// <summary>Spreads further than this from the middle one, in either direction, suggest different units.</summary>
    private const double Unevenness = 4;
    private readonly double[] _counts;
    private readonly double[] _deviations;

    public ColumnMoments(Observations cells)
    {
        _counts = new double[cells.Slice.Columns];
        _deviations = new double[_counts.Length];
        Means = new double[_counts.Length];
        var unit = Units.For(cells.Team.Largest(cells.Values));
        for (var k = 0; k < cells.Count; k++)
        {
            var column = cells.WholeColumn(k);
            var before = (cells.Values[k] / unit) - Means[column];
            Means[column] += before / ++_counts[column];
            _deviations[column] += before * ((cells.Values[k] / unit) - Means[column]);
        }

        if (cells.Team.IsSpread)
            Join(cells.Team);
        for (var column = 0; column < Means.Length; column++)
        {
            Means[column] *= unit;
            var deviation = unit * Math.Sqrt(_deviations[column] / Math.Max(1, _counts[column]));
            _deviations[column] = deviation > ColumnScaling.Rounding * Math.Abs(Means[column]) ? deviation : 0;
        }
    }

    public double[] Means { get; }

    /// <summary>Whether most columns are well observed, and their spreads differ enough for scaling to matter.</summary>
    public bool AreUneven()
    {
        double[] known = [.. _deviations.Where((deviation, column) => deviation > 0 && _counts[column] >= FewestCells).Order()];
        if (2 * known.Length <= _counts.Count(count => count > 0))
            return false;
        var middle = known[known.Length / 2];
        return known[^1] > Unevenness * middle || Unevenness * known[known.Length / 10] < middle;
    }

    /// <summary>The root mean square distances from the means, or from zero. A constant column takes its own size, or else 1.</summary>
    public double[] Scales(bool isCentred) =>
    [
        .. _deviations.Zip(Means, (deviation, mean) => isCentred && deviation > 0 ? deviation : double.Hypot(deviation, mean))
            .Select(scale => scale > 0 ? scale : 1),
    ];

    /// <summary>Turns each rank's counts, means and squared deviations into those of all.</summary>
    private void Join(Team team)
    {
        double[] counts = [.. _counts], means = [.. Means];
        team.Sum(_counts);
        for (var column = 0; column < Means.Length; column++)
            Means[column] *= counts[column] / Math.Max(1, _counts[column]);
        team.Sum(Means);
        for (var column = 0; column < Means.Length; column++)
            _deviations[column] += counts[column] * Math.Pow(means[column] - Means[column], 2);
        team.Sum(_deviations);
    }
}
