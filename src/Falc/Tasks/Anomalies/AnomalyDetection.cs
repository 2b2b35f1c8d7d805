using Falc.Interop;
using Falc.Models;
using Falc.Solver;
using Falc.Tasks;

namespace Falc;

/// <summary>Finds the cells that the rest of a table, or of a series, does not explain.</summary>
public static class AnomalyDetection
{
    /// <summary>The default threshold gives a clean table this many alarms on average.</summary>
    private const double FalseAlarms = 0.05;

    /// <summary>No cell is further than this from its median, in spreads, so that no square overflows.</summary>
    private const double Cap = 1e12;

    /// <summary>Noise below this share of a column's spread is the arithmetic's own.</summary>
    private const double LeastNoise = 1e-6;

    /// <summary>A column is also read as a series when the other columns leave more than this share of it.</summary>
    private const double PoorlyExplained = 0.5;
    private const double SeriesGain = 0.7;
    private const int MostSeries = 64;

    /// <summary>Expected values that leave more than this share of the medians' error are no better than the medians.</summary>
    private const double Useful = 0.95;
    private const int FewestRows = 5;
    private const double Copies = 12;

    /// <summary>
    /// Scores a table with a sample in each row, in any units and with NaN for gaps. A single row or column is taken as a series.
    /// </summary>
    public static AnomalyResult Solve(Matrix table, AnomalyOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new AnomalyOptions();
        using var run = new Run(options, cancellationToken);
        Require.Cells(table, nameof(table), allowMissing: true);
        var samples = table.Rows == 1 ? table.Transpose() : table;
        Validate(options, samples);
        TableWarnings.ForTask(run, table);
        bool[] isSeen = [.. Enumerable.Range(0, samples.Columns).Select(column => !IsEmpty(samples.Column(column)))];
        if (Coverage.List(isSeen, "column", options.Labels.Columns) is { } empty)
            run.Warn($"{empty}. Such a column has no expected values.");

        var scaling = new ColumnScaling(samples);
        var scaled = scaling.Apply(samples);
        foreach (ref var cell in scaled.Values)
            cell = Math.Clamp(cell, -Cap, Cap);
        var (scoring, unexplained) = ScoreColumns(run, options, scaled);
        if (!(unexplained < Useful))
        {
            run.Warn(
                "No pattern was found, so each cell is only compared with its column's usual range. Add related columns, "
                + $"put the rows in time order, or {(options.Period > 1 ? "try another" : "give")} --period.");
        }

        for (var column = 0; column < samples.Columns; column++)
        {
            // A column that is never negative is not expected to be.
            var least = Array.Exists(samples.Column(column).ToArray(), cell => cell < 0) ? double.NegativeInfinity : 0;
            foreach (ref var cell in scoring.Expected.Column(column))
                cell = isSeen[column] ? Math.Max(least, scaling.Undo(column, cell)) : double.NaN;
        }

        var scores = table.Rows == 1 ? scoring.Scores.Transpose() : scoring.Scores;
        var law = TailLaw.Fit(scores.Values);
        var count = scores.Values.Length - Vectors.TallyOf(scores.Values, 0).MissingCount;
        var threshold = options.Threshold ?? law.Quantile(FalseAlarms / count);
        return new AnomalyResult(run, scoring.Outcome)
        {
            Expected = table.Rows == 1 ? scoring.Expected.Transpose() : scoring.Expected,
            Scores = scores,
            RowScores = RowScores(scores),
            Anomalies = Beyond(scores, threshold),
            Threshold = threshold,
            ExpectedFalseAlarms = count * law.Beyond(threshold),
            Period = scoring.Period,
            Rank = scoring.Rank,
            UnexplainedShare = unexplained,
            IsUseful = unexplained < Useful,
            HasHeavyTails = law != TailLaw.Normal,
            IsOrdered = scoring.Period is not null || Periods.IsOrdered(samples),
        };
    }

    private static void Validate(AnomalyOptions options, Matrix samples)
    {
        Require.Positive(options.Threshold ?? 1, nameof(options.Threshold));
        Require.That(
            samples.Rows >= FewestRows, "table", $"Finding anomalies takes at least {FewestRows} samples, and there are {samples.Rows}.");
        Periods.Validate(options.Period, samples.Rows);
        MemoryBudget.RequireCells(samples.Values.Length, Copies, $"Scoring a {samples.Rows}×{samples.Columns} table");
    }

    private static bool IsEmpty(ReadOnlySpan<double> column) => Vectors.TallyOf(column, 0).MissingCount == column.Length;

    /// <summary>Scores each column from the others or, where that does clearly better, as a series of its own.</summary>
    private static (Scoring Scoring, double Unexplained) ScoreColumns(Run run, AnomalyOptions options, Matrix scaled)
    {
        double[] floors = [.. Enumerable.Range(0, scaled.Columns).Select(column => NoiseFloor(scaled.Column(column)))];
        var scoring = RobustRefit.Score(run, options, scaled, floors, isOneUnit: false);
        var shares = new List<double>();
        for (int column = 0, series = 0; column < scaled.Columns; column++)
        {
            var values = scaled.Column(column);
            var plain = SeriesScoring.TypicalError(values, new double[values.Length]);
            var error = SeriesScoring.TypicalError(values, scoring.Expected.Column(column));
            var isAsked = options.Period > 1;
            if (plain > 0 && (isAsked || error > PoorlyExplained * plain) && series++ < MostSeries
                && new SeriesScoring(run, options, Matrix.FromColumnMajor(values, scaled.Rows, 1), floors[column]).Best() is { } own
                && SeriesScoring.TypicalError(values, own.Expected.Values) is var ownError
                && ownError < (isAsked || scoring.Rank == 0 ? Useful : SeriesGain) * error)
            {
                own.Expected.Values.CopyTo(scoring.Expected.Column(column));
                own.Scores.Values.CopyTo(scoring.Scores.Column(column));
                scoring = scoring with
                {
                    Outcome = scoring.Outcome.Status == SolverStatus.Optimal ? own.Outcome : scoring.Outcome,
                    Period = scoring.Period ?? own.Period,
                    Rank = scaled.Columns == 1 ? own.Rank : scoring.Rank,
                };
                error = ownError;
            }

            SkewedTail.Soften(values, scoring.Expected.Column(column), Math.Sqrt(12) * floors[column], scoring.Scores.Column(column));
            if (plain > 0)
                shares.Add(error / plain);
        }

        return (scoring, shares.Count > 0 ? shares.Average() : 1);
    }

    /// <summary>
    /// Values on a coarse grid, such as counts and flags, are uncertain by their rounding. A step that shows in only a few cells
    /// is no grid: those cells are the anomalies.
    /// </summary>
    private static double NoiseFloor(ReadOnlySpan<double> column)
    {
        var values = Array.FindAll(column.ToArray(), value => !double.IsNaN(value));
        Array.Sort(values);
        var step = double.PositiveInfinity;
        for (var k = 1; k < values.Length; k++)
            step = values[k] > values[k - 1] ? Math.Min(step, values[k] - values[k - 1]) : step;
        var isGrid = values.Count(value => value != 0) >= Math.Max(3, values.Length / 200) && double.IsFinite(step);
        return Math.Max(LeastNoise, isGrid ? step / Math.Sqrt(12) : 0);
    }

    private static double[] RowScores(Matrix scores)
    {
        var squares = new double[scores.Rows];
        var counts = new double[scores.Rows];
        for (var column = 0; column < scores.Columns; column++)
        {
            var cells = scores.Column(column);
            for (var row = 0; row < cells.Length; row++)
            {
                squares[row] += double.IsNaN(cells[row]) ? 0 : cells[row] * cells[row];
                counts[row] += double.IsNaN(cells[row]) ? 0 : 1;
            }
        }

        return [.. squares.Zip(counts, (sum, count) => Math.Sqrt(sum / count))];
    }

    private static Anomaly[] Beyond(Matrix scores, double threshold) =>
    [
        .. Enumerable.Range(0, scores.Values.Length).Where(cell => Math.Abs(scores.Values[cell]) > threshold)
            .Select(cell => new Anomaly(cell % scores.Rows, cell / scores.Rows, scores.Values[cell]))
            .OrderByDescending(anomaly => Math.Abs(anomaly.Score)),
    ];
}
