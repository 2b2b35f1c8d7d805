using Falc.Interop;
using Falc.Models;

namespace Falc.Tasks;

/// <summary>Finds the lags at which the rows of a table repeat themselves.</summary>
internal static class Periods
{
    private const int FewestCycles = 4;
    private const int Longest = 12_000;

    /// <summary>The multiply-adds to spend. Long tables are judged by fewer of their columns.</summary>
    private const double Budget = 2e8;
    private const int MostColumns = 16;

    /// <summary>Rows one period apart differ by at most this share of the mean squared difference at shorter lags.</summary>
    private const double WeakestDip = 0.85;

    /// <summary>A longer period counts only when its rows differ by at most this share of what the shorter one's do.</summary>
    private const double Improvement = 0.85;

    /// <summary>Refuses a period of the caller's that the table is too short to show.</summary>
    public static void Validate(int? period, int rows)
    {
        Require.NotNegative(period ?? 0, nameof(period));
        Require.That(
            period is null or 0 || 3L * period < rows,
            nameof(period),
            $"A period of {period} needs more than three times as many rows, and the table has {rows}.");
    }

    /// <summary>The periods in rows, each a closer repeat than the one before, such as a day and then a week.</summary>
    public static List<int> Find(Matrix table)
    {
        var longest = Math.Min(table.Rows / FewestCycles, Longest);
        var rows = Math.Min(table.Rows, FewestCycles * Longest);
        var columns = (int)Math.Clamp(Budget / rows / (longest + 2), 1, Math.Min(table.Columns, MostColumns));
        var differences = new double[longest + 2];
        for (var k = 0; k < columns && longest >= 2; k++)
            AddDifferences(table.Column((int)((long)k * table.Columns / columns))[^rows..], differences);

        var periods = new List<int>();
        var sum = differences[1];
        var ceiling = double.PositiveInfinity;
        var chance = 1 - (5 / Math.Sqrt(rows));
        for (var lag = 2; lag <= longest; lag++)
        {
            var mean = sum / (lag - 1);
            sum += differences[lag];
            if (differences[lag] < Math.Min(ceiling, Math.Min(WeakestDip, chance) * mean) && IsLowestNearby(differences, lag))
            {
                periods.Add(Sharpen(differences, lag));
                ceiling = Math.Min(Improvement, chance) * differences[lag];
            }
        }

        return periods;
    }

    /// <summary>Whether neighbouring rows are more alike than distant ones, beyond chance.</summary>
    public static bool IsOrdered(Matrix table)
    {
        var columns = Math.Min(table.Columns, 4 * MostColumns);
        for (var k = 0; k < columns && table.Rows > 2; k++)
        {
            var differences = new double[2];
            if (AddDifferences(table.Column((int)((long)k * table.Columns / columns)), differences, removeTrend: false)
                && Math.Abs(1 - (differences[1] / 2)) > Math.Min(0.6, (3.5 + Math.Log10(columns)) / Math.Sqrt(table.Rows)))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsLowestNearby(double[] differences, int lag)
    {
        var from = lag - Math.Max(1, lag / 4);
        var to = Math.Min(differences.Length - 1, lag + Math.Max(1, lag / 4));
        return !differences.AsSpan(from, to - from + 1).ContainsAnyExceptInRange(differences[lag], double.PositiveInfinity);
    }

    /// <summary>A shallow dip is blurred by noise. An error of one row in it shows many times over at its multiples.</summary>
    private static int Sharpen(double[] differences, int lag)
    {
        var reach = lag / 16;
        var multiples = Math.Max(1, (differences.Length - 1) / (lag + reach));
        return Enumerable.Range(lag - reach, (2 * reach) + 1)
            .Where(period => period < differences.Length)
            .MinBy(period => Enumerable.Range(1, multiples).Sum(k => differences[k * period]));
    }

    /// <summary>Adds the mean squared difference at each lag, in units of the column's variance. False for a constant column.</summary>
    private static bool AddDifferences(ReadOnlySpan<double> column, double[] differences, bool removeTrend = true)
    {
        var series = Tamed(column, removeTrend);
        var squares = Vectors.Dot(series, series);
        if (!(squares > 0))
            return false;
        var variance = squares / series.Length;
        var overlap = 2 * squares;
        for (var lag = 1; lag < differences.Length; lag++)
        {
            overlap -= (series[lag - 1] * series[lag - 1]) + (series[^lag] * series[^lag]);
            var product = Vectors.Dot(series.AsSpan(lag), series.AsSpan(0, series.Length - lag));

            // An exact repeat leaves only rounding error, in which no multiple is better than another.
            differences[lag] += Math.Max(1e-9, (overlap - (2 * product)) / (series.Length - lag) / variance);
        }

        return true;
    }

    /// <summary>The column with its extremes capped, its mean and any straight trend taken out, and zeros in its gaps.</summary>
    private static double[] Tamed(ReadOnlySpan<double> column, bool removeTrend)
    {
        var series = column.ToArray();
        var median = RobustStatistics.Median(series);
        foreach (ref var cell in series.AsSpan())
            cell -= median;
        var cap = RobustStatistics.SizeAbove(series, share: 0.99);
        var middle = (series.Length - 1) / 2.0;
        double count = 0, sum = 0, times = 0, timeSquares = 0, products = 0;
        for (var row = 0; row < series.Length; row++)
        {
            series[row] = cap > 0 ? Math.Clamp(series[row] / cap, -1, 1) : double.NaN;
            if (double.IsNaN(series[row]))
                continue;
            count++;
            sum += series[row];
            times += row - middle;
            timeSquares += (row - middle) * (row - middle);
            products += (row - middle) * series[row];
        }

        var slope = removeTrend && count > 2 ? ((count * products) - (times * sum)) / ((count * timeSquares) - (times * times)) : 0;
        for (var row = 0; row < series.Length; row++)
            series[row] = double.IsNaN(series[row]) ? 0 : series[row] - (sum / count) - (slope * (row - middle - (times / count)));
        return series;
    }
}
