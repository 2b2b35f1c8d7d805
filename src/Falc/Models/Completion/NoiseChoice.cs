using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>Chooses completion's noise allowance: lowers it along a warm-started path while the error on held-out cells falls.</summary>
/// <param name="Noise">The allowance for all cells.</param>
/// <param name="HeldOutError">The root mean square error on the held-out cells.</param>
/// <param name="IsCentred">Whether the effects are to be taken out.</param>
/// <param name="Start">The best answer on the training cells, as a start for all of them.</param>
/// <param name="Limit">The limit that cut the choice short, if one did.</param>
internal sealed record NoiseChoice(double Noise, double? HeldOutError, bool IsCentred, WarmStart? Start = null, SolverStatus? Limit = null)
{
    private const int FewestCells = 10;
    private const int MostHeldOut = 100_000;
    private const double UsefulEffects = 0.9;
    private const double FinestRatio = 0.9;
    private const double CoarsestRatio = 0.3;

    public static NoiseChoice Make(Run run, Observations cells, CompletionOptions options)
    {
        Require.That(
            cells.Count >= FewestCells,
            nameof(options.ChooseNoise),
            $"Choosing the noise needs at least {FewestCells} observed cells, not {cells.Count}.");
        var chosen = new SeededRandom(1).Choose(Math.Min(cells.Count / 10, MostHeldOut), cells.Count);
        int[] others = [.. Enumerable.Range(0, cells.Count).Where(k => Array.BinarySearch(chosen, k) < 0)];
        var heldOut = cells.Pick(chosen);
        var training = cells.Pick(others);
        var effects = new Effects(training);
        var isCentred = options.Center ?? Vectors.Norm(effects.Remove(heldOut).Values) < UsefulEffects * Vectors.Norm(heldOut.Values);
        if (isCentred)
            (heldOut, training) = (effects.Remove(heldOut), effects.Remove(training));

        var size = Vectors.Norm(training.Values);
        var best = (Noise: size, Error: Error(heldOut, LowRankMatrix.Zero(cells.Rows, cells.Columns)), Start: (WarmStart?)null);
        var ratio = FinestRatio;
        var noise = size;
        var misses = 0;
        SolverStatus? limit = null;
        while (misses < 2 && noise > options.Tolerance * size && limit is null)
        {
            noise *= ratio;
            run.Next(options with { Tolerance = 0.01 * noise / size, Gap = 0.02, PaperSchedule = null, WarmStart = best.Start });
            var (outcome, factors, start) = MatrixCompletion.Fit(run, training, noise);
            limit = outcome.Status is SolverStatus.Optimal or SolverStatus.Stalled ? null : outcome.Status;
            var error = Error(heldOut, factors);
            var gain = error / best.Error;
            best = gain < 1 || (limit is not null && best.Start is null) ? (noise, error, start) : best;
            if (gain < 0.999)
            {
                // An error that falls nearly in step with the allowance shows that the noise is still far below.
                ratio = gain < Math.Pow(ratio, 0.7) ? Math.Max(CoarsestRatio, ratio * ratio) : FinestRatio;
                misses = 0;
            }
            else
            {
                (noise, misses) = ratio < FinestRatio ? (best.Noise, 0) : (noise, misses + (gain > 1.01 ? 2 : 1));
                ratio = FinestRatio;
            }
        }

        var forAll = best.Start is null || options.PaperSchedule is not null
            ? null
            : CompletionModel.Widen(best.Start, others, cells.Count);
        return new NoiseChoice(best.Noise * Math.Sqrt((double)cells.Count / training.Count), best.Error, isCentred, forAll, limit);
    }

    private static double Error(Observations heldOut, LowRankMatrix answer)
    {
        var errors = new double[heldOut.Count];
        for (var k = 0; k < errors.Length; k++)
            errors[k] = heldOut.Values[k] - answer[heldOut.Row(k), heldOut.Column(k)];
        return Vectors.Norm(errors) / Math.Sqrt(errors.Length);
    }
}
