using Falc.Models;
using Falc.Solver;

namespace Falc.Tasks;

/// <summary>Scores one series from its own past and future, by laying it out as a table.</summary>
internal sealed class SeriesScoring(Run run, AnomalyOptions options, Matrix series, double floor)
{
    /// <summary>The closest repeat is taken, such as the week before the day, if the series holds this many of its cycles.</summary>
    private const int AmpleCycles = 8;

    /// <summary>
    /// Neighbours predict a smooth series better than its period does, but they follow an anomaly that lasts. So a period is used
    /// unless its error is this many times theirs, which shows that the series only seemed to repeat.
    /// </summary>
    private const double PeriodLead = 5;

    /// <summary>A column rests when a tenth of its cells lie this many times as far from the median as half of them.</summary>
    private const double Resting = 20;
    private static readonly int[] Neighbours = [3, 2, 1, 0, -1, -2, -3];

    /// <summary>
    /// The median size of a centred column's errors. In a column that mostly rests at one value, as a shop's sales do at night,
    /// the median sees only those cells, and so the size that a tenth exceed is taken.
    /// </summary>
    public static double TypicalError(ReadOnlySpan<double> values, ReadOnlySpan<double> expected)
    {
        var errors = new double[values.Length];
        Interop.Vectors.Combine(1, values, -1, expected, errors);
        var rests = RobustStatistics.SizeAbove(values, share: 0.9) > Resting * RobustStatistics.SizeAbove(values, share: 0.5);
        return rests ? RobustStatistics.SizeAbove(errors, share: 0.9) : RobustStatistics.Spread(errors, center: 0);
    }

    /// <summary>The best scoring; null when the order of the values says nothing.</summary>
    public Scoring? Best()
    {
        if (options.Period is > 1 and var given)
            return Folded(given);
        var periods = options.Period is null ? Periods.Find(series) : [];
        var best = periods.Count == 0 ? null : Folded(periods.LastOrDefault(period => AmpleCycles * period <= series.Rows, periods[0]));
        var near = series.Rows >= 3 * Neighbours.Length && Periods.IsOrdered(series) ? FromNeighbours() : null;
        return best is null || (near is not null && Math.Max(floor, Error(near)) * PeriodLead < Error(best)) ? near : best;
    }

    private double Error(Scoring scoring) => TypicalError(series.Values, scoring.Expected.Values);

    /// <summary>Each cycle is a row, and each moment of the cycle a column.</summary>
    private Scoring Folded(int period)
    {
        var cycles = ((series.Rows - 1) / period) + 1;
        var moments = new Matrix(period, cycles);
        moments.Values.Fill(double.NaN);
        series.Values.CopyTo(moments.Values);
        var table = moments.Transpose();
        var profile = new double[period];
        for (var moment = 0; moment < period; moment++)
        {
            profile[moment] = RobustStatistics.Median(table.Column(moment));
            foreach (ref var cell in table.Column(moment))
                cell -= profile[moment];
        }

        var scoring = RobustRefit.Score(run, options, table, [.. Enumerable.Repeat(floor, period)], isOneUnit: true);
        var expected = Unfolded(scoring.Expected);
        for (var row = 0; row < series.Rows; row++)
            expected[row, 0] += profile[row % period];
        return scoring with { Expected = expected, Scores = Unfolded(scoring.Scores), Period = period };

        Matrix Unfolded(Matrix folded) => Matrix.FromColumnMajor(folded.Transpose().Values[..series.Rows], series.Rows, 1);
    }

    private Scoring FromNeighbours()
    {
        var table = Lags.Embed(series, Neighbours);
        var scoring = RobustRefit.Score(run, options, table, [.. Enumerable.Repeat(floor, table.Columns)], isOneUnit: false);
        return scoring with { Expected = Middle(scoring.Expected), Scores = Middle(scoring.Scores) };

        Matrix Middle(Matrix all) => Matrix.FromColumnMajor(all.Column(Neighbours.Length / 2), series.Rows, 1);
    }
}
