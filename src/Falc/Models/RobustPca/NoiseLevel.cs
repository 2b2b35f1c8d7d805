using System.Diagnostics;
using Falc.Interop;
using Falc.Solver;
using Falc.Spread;

namespace Falc.Models;

/// <summary>
/// Estimates the dense noise in a matrix. An exact split hides some of the noise in weak singular values of L, so those are
/// dropped first; the spread of what the rest leaves, without its outliers, is the noise.
/// </summary>
internal static class NoiseLevel
{
    /// <summary>The cells that a spread is taken from, and the fewest in a sample of the lines.</summary>
    private const int MostCells = 60_000;
    private const int SampleCells = 400_000;

    /// <summary>A sample of the lines is at least this many times as long as it is wide.</summary>
    private const int Length = 10;

    /// <summary>The root mean square of a standard normal variable, where it lies within ±3.</summary>
    private const double NormalTrimmed = 0.9866;

    /// <summary>The options with the estimate as their noise, and the time that it leaves. It takes at most half of that.</summary>
    public static RobustPcaOptions Settle(Matrix data, RobustPcaOptions options, Action<string> warn, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var (noise, isCutShort) = Estimate(data, options with { TimeLimit = options.TimeLimit / 2 }, cancellation);
        if (isCutShort)
            warn("The estimate of the noise was cut short, so it may be far off.");
        var left = options.TimeLimit - Stopwatch.GetElapsedTime(started);
        return options with { Noise = noise, TimeLimit = left < TimeSpan.Zero ? TimeSpan.Zero : left };
    }

    /// <summary>The estimate, and whether a limit ended the split that it rests on.</summary>
    public static (double Noise, bool IsCutShort) Estimate(Matrix data, RobustPcaOptions options, CancellationToken cancellation)
    {
        var team = new Team(options.Communicator);
        return team.Together(() =>
        {
            ArgumentNullException.ThrowIfNull(data);
            return Estimate(data, Slice.Join(team, data.Rows, data.Columns, options.SpreadsColumns), options, cancellation);
        });
    }

    private static (double, bool) Estimate(Matrix data, Slice whole, RobustPcaOptions options, CancellationToken cancellation)
    {
        data = options.ScaleColumns ? new ColumnScaling(data, whole).Apply(data) : data;
        var observed = new ScaledData(data, nameof(data), whole).Observed;
        data = Sampled(data, whole, options);
        var slice = Slice.Join(whole.Team, data.Rows, data.Columns, options.SpreadsColumns);
        var rough = options with
        {
            Noise = 0,
            SparseWeight = options.SparseWeight * Math.Sqrt(whole.Cells / (double)slice.Cells),
            Tolerance = 1e-5,
            Gap = 1e-2,
            PaperSchedule = null,
            WarmStart = null,
            Checkpoint = null,
            Nonnegative = false,
            ScaleColumns = false,
        };
        var split = RobustPca.Solve(data, rough, cancellation);
        var scaled = new ScaledData(data, nameof(data), slice);
        var factors = split.Factors;
        var total = (int)Math.Min(slice.Cells, int.MaxValue);
        var cells = new SeededRandom(1).Choose(Math.Min(MostCells, total), total);
        var values = slice.Gather(data, cells.Length, k => (cells[k] % slice.Rows, cells[k] / slice.Rows));
        cells = [.. cells.Where((_, k) => !double.IsNaN(values[k]))];
        var rows = Array.ConvertAll(cells, cell => cell % slice.Rows);
        var columns = Array.ConvertAll(cells, cell => cell / slice.Rows);
        int[] own = [.. Enumerable.Range(0, cells.Length).Where(k => slice.Holds(rows[k], columns[k]))];
        var rest = new double[cells.Length];
        foreach (var k in own)
            rest[k] = data[rows[k] -= slice.FirstRow, columns[k] -= slice.FirstColumn] / scaled.Unit;

        // Keeps the components down to the last that stands clear of the largest singular value of the noise left beside it.
        var edge = Math.Sqrt(slice.Rows) + Math.Sqrt(slice.Columns);
        var spreads = new List<double> { Spread(slice.Team, rest) };
        for (var rank = 1; rank <= factors.Rank; rank++)
        {
            var freedom = 1 - (rank * (slice.Rows + (double)slice.Columns - rank) / scaled.Observed);
            if (freedom < 0.2)
                break;
            var value = factors.SingularValues[rank - 1] / scaled.Unit;
            var u = factors.U.Column(rank - 1);
            var v = factors.V.Column(rank - 1);
            foreach (var k in own)
                rest[k] -= value * u[rows[k]] * v[columns[k]];
            spreads.Add(Spread(slice.Team, rest) / Math.Sqrt(freedom));
        }

        var kept = spreads.Count - 1;
        while (kept > 0 && factors.SingularValues[kept - 1] / scaled.Unit < 0.8 * edge * spreads[kept])
            kept--;

        // Uniform noise of this spread reaches √3 times as far.
        var noise = spreads[kept] * scaled.Unit * Math.Sqrt(options.NoiseNorm == NoiseNorm.L2 ? observed : 3);
        return (noise, split.Status is not (SolverStatus.Optimal or SolverStatus.Stalled));
    }

    /// <summary>A long matrix has the same noise and the same patterns in a sample of its lines.</summary>
    private static Matrix Sampled(Matrix data, Slice slice, RobustPcaOptions options)
    {
        var (isTall, shortSide) = (slice.IsTall, slice.ShortSide);
        var wanted = Math.Max(Length * shortSide, SampleCells / shortSide);
        if (2 * wanted > slice.LongSide || options.Outliers != OutlierKind.Cells)
            return data;
        var lines = new SeededRandom(1).Choose(wanted, slice.LongSide, slice.First, slice.Count);
        var count = lines.Length;
        var sample = isTall ? Matrix.Uninitialized(count, shortSide) : Matrix.Uninitialized(shortSide, count);
        for (var column = 0; column < sample.Columns; column++)
        {
            var from = data.Column(isTall ? column : lines[column]);
            var to = sample.Column(column);
            for (var row = 0; row < to.Length; row++)
                to[row] = from[isTall ? lines[row] : row];
        }

        return sample;
    }

    /// <summary>
    /// The standard deviation of the bulk: from the median first, then from the cells within three times that. Each rank gives zero
    /// for the others' cells.
    /// </summary>
    private static double Spread(Team team, double[] own)
    {
        var values = team.IsSpread ? [.. own] : own;
        team.Sum(values);
        var spread = RobustStatistics.Spread(values, center: 0);
        for (var pass = 0; pass < 3 && spread > 0; pass++)
        {
            var tally = Vectors.TallyOf(values, 3 * spread);
            spread = Math.Sqrt(tally.InnerSquares / (values.Length - tally.OuterCount)) / NormalTrimmed;
        }

        return team.Agree(spread);
    }
}
