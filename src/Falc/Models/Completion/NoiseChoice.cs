using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>Chooses completion's noise allowance: lowers it along a warm-started path while the error on held-out cells falls.</summary>
internal static class NoiseChoice
{
    private const int FewestCells = 10;
    private const int MostHeldOut = 100_000;
    private const double UsefulEffects = 0.9;
    private const double FinestRatio = 0.9;
    private const double CoarsestRatio = 0.3;

    public static (double Noise, double? HeldOutError, bool IsCentred) Make(Run run, Observations cells, CompletionOptions options)
    {
        Require.That(
            cells.Count >= FewestCells,
            nameof(options.ChooseNoise),
            $"Choosing the noise needs at least {FewestCells} observed cells, not {cells.Count}.");
        var chosen = new SeededRandom(1).Choose(Math.Min(cells.Count / 10, MostHeldOut), cells.Count);
        var (heldOut, training) =
            (cells.Pick(chosen), cells.Pick([.. Enumerable.Range(0, cells.Count).Where(k => Array.BinarySearch(chosen, k) < 0)]));
        var effects = new Effects(training);
        var isCentred = options.Center ?? Vectors.Norm(effects.Remove(heldOut).Values) < UsefulEffects * Vectors.Norm(heldOut.Values);
        if (isCentred)
            (heldOut, training) = (effects.Remove(heldOut), effects.Remove(training));

        var size = Vectors.Norm(training.Values);
        var best = (Noise: size, Error: Error(heldOut, LowRankMatrix.Zero(cells.Rows, cells.Columns)), Start: (WarmStart?)null);
        var (ratio, noise, misses) = (FinestRatio, size, 0);
        while (misses < 2 && noise > options.Tolerance * size && run.Limit is null or SolverStatus.IterationLimit)
        {
            noise *= ratio;
            run.Next(options with { Tolerance = 0.01 * noise / size, Gap = 0.02, PaperSchedule = null, WarmStart = best.Start });
            var (_, factors, start) = MatrixCompletion.Fit(run, training, noise);
            var error = Error(heldOut, factors);
            var gain = error / best.Error;
            best = gain < 1 ? (noise, error, start) : best;
            if (gain < 0.999)
            {
                // An error that falls nearly in step with the allowance shows that the noise is still far below.
                (ratio, misses) = (gain < Math.Pow(ratio, 0.7) ? Math.Max(CoarsestRatio, ratio * ratio) : FinestRatio, 0);
            }
            else
            {
                (noise, misses) = ratio < FinestRatio ? (best.Noise, 0) : (noise, misses + (gain > 1.01 ? 2 : 1));
                ratio = FinestRatio;
            }
        }

        return (best.Noise * Math.Sqrt((double)cells.Count / training.Count), best.Error, isCentred);
    }

    private static double Error(Observations heldOut, LowRankMatrix answer)
    {
        var errors = new double[heldOut.Count];
        for (var k = 0; k < errors.Length; k++)
            errors[k] = heldOut.Values[k] - answer[heldOut.Row(k), heldOut.Column(k)];
        return Vectors.Norm(errors) / Math.Sqrt(errors.Length);
    }
}
