using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// A few cells that dwarf all others, such as a logger's 1e30 for "no reading". Beside them any low-rank part is within the
/// relative tolerances. An outlier's size plays no part in the optimal L, so L is taken from the data with those cells capped,
/// provided that the bound of the true problem accepts it.
/// </summary>
internal static class Spikes
{
    /// <summary>A cell is a spike at this many times the size that 99% of the cells stay under, and is capped at a tenth of that.</summary>
    private const double Height = 300;

    /// <summary>Splits the data, twice if it has spikes. The split must follow the run's current options.</summary>
    public static Decomposition Handle(Run run, ScaledData data, double weight, Func<ScaledData, Decomposition> split)
    {
        if (Capped(data) is not { } capped)
            return split(data);
        var options = run.Options;
        var fine = split(capped);
        var plain = run.Aside(options with { WarmStart = null, Gap = options.Gap / 2 }, () => split(data));
        return Better(data, plain, capped, fine, weight, options.Gap);
    }

    /// <summary>The data with its spikes capped; null when it has none.</summary>
    private static ScaledData? Capped(ScaledData data)
    {
        // Spikes make the largest cell far larger than the mean one, which costs nothing to check.
        var usual = data.Largest > 30 * data.MeanSize ? RobustStatistics.SizeAbove(Sample(data), share: 0.99) : 0;
        if (!(usual > 0 && data.Largest > Height * usual))
            return null;
        var capped = Matrix.FromColumnMajor(data.Matrix.Values, data.Matrix.Rows, data.Matrix.Columns);
        foreach (ref var cell in capped.Values)
            cell = Math.Clamp(cell, -Height / 10 * usual, Height / 10 * usual);
        return new ScaledData(capped, nameof(data), data.Slice);
    }

    private static double[] Sample(ScaledData data)
    {
        var (cells, rows) = (RobustStatistics.Draws(data.Slice.Cells), data.Slice.Rows);
        return data.Slice.Gather(data.Matrix, cells.Length, k => ((int)(cells[k] % rows), (int)(cells[k] / rows)));
    }

    /// <summary>
    /// The capped split with the spikes given back to S, if that is as good as the plain split or within the gap of its bound.
    /// </summary>
    private static Decomposition Better(
        ScaledData data, Decomposition plain, ScaledData capped, Decomposition fine, double weight, double gapTolerance)
    {
        var excess = capped.Matrix.Values;
        Vectors.Combine(1, data.Matrix.Values, -1, excess, excess);
        Vectors.Threshold(excess, 0, 0, excess);
        var objective = fine.Outcome.Objective + (weight * data.Team.Sum(Vectors.AbsoluteSum(excess)));
        var reference = plain.Outcome.LowerBound ?? (plain.Outcome.Objective * (1 - plain.Outcome.Gap));
        var gap = Math.Abs(1 - (reference / objective));
        var isProven = gap <= gapTolerance && (plain.Outcome.LowerBound is not null || plain.Outcome.Status == SolverStatus.Optimal);
        if (!isProven && (plain.Outcome.Status == SolverStatus.Optimal || objective > plain.Outcome.Objective))
            return plain;
        Vectors.Add(1, excess, fine.Sparse.Values);
        var status = isProven || fine.Outcome.Status != SolverStatus.Optimal ? fine.Outcome.Status : plain.Outcome.Status;
        return fine with { Outcome = new Outcome(status, objective, plain.Outcome.LowerBound, gap, fine.Outcome.Residual) };
    }
}
