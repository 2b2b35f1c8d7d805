using Falc.Solver;
using Falc.Spread;

namespace Falc.Models;

/// <summary>Completion's settings: as given, or those under which the completed matrix best predicts held-out cells.</summary>
/// <param name="Noise">The allowance for all cells.</param>
/// <param name="IsCentred">Whether the effects are to be taken out.</param>
/// <param name="IsScaled">Whether the columns are to be scaled.</param>
internal sealed record NoiseChoice(double Noise, bool IsCentred, bool IsScaled)
{
    public const int FewestCells = 10;
    private const int MostHeldOut = 100_000;

    /// <summary>Effects that leave more of the held-out cells than this are not worth a trial.</summary>
    private const double UsefulEffects = 0.9;

    /// <summary>The penalty that has the same effect as the allowance, or that takes its place.</summary>
    public double? Penalty { get; init; }

    /// <summary>The root mean square error on the held-out cells, in the data's units.</summary>
    public double? HeldOutError { get; init; }

    /// <summary>The same for the mean of all other cells.</summary>
    public double? ConstantError { get; init; }

    /// <summary>The best answer on the training cells, as a start for all of them.</summary>
    public WarmStart? Start { get; init; }

    /// <summary>The limit that cut the choice short, if one did.</summary>
    public SolverStatus? Limit { get; init; }

    public static NoiseChoice Make(Run run, Observations cells, CompletionOptions options)
    {
        Require.That(
            cells.Total >= FewestCells,
            nameof(options.ChooseNoise),
            $"Choosing the noise needs at least {FewestCells} observed cells, not {cells.Total}.");
        var (heldOut, others) = cells.HoldOut(MostHeldOut);
        var training = cells.Pick(others);

        // In mixed units, errors are compared in standard deviations: otherwise the largest column would choose for all.
        var moments = new ColumnMoments(cells);
        var mayScale = options.ScaleColumns ?? moments.AreUneven();
        var yardsticks = mayScale ? moments.Scales(isCentred: true) : null;
        NoisePath? best = null;
        SolverStatus? limit = null;
        foreach (var (isCentred, isScaled) in Candidates(options, mayScale, training, heldOut))
        {
            var path = new NoisePath(training, heldOut, isCentred, isScaled, yardsticks);
            limit = path.Follow(run, options, best);
            best = best is null || path.Error < best.Error ? path : best;
            if (limit is not null)
                break;
        }

        var mean = training.Mean();
        var noise = best!.Noise * Math.Sqrt((double)cells.Total / training.Total);
        return new NoiseChoice(noise, best.IsCentred, best.IsScaled)
        {
            Penalty = best.Start is null ? null : CompletionModel.WeightFor(cells.Team, noise, best.Start),
            HeldOutError = best.PlainError,
            ConstantError = cells.Team.Norm(Array.ConvertAll(heldOut.Values, value => value - mean)) / Math.Sqrt(heldOut.Total),
            Start = best.Start is null || options.PaperSchedule is not null ? null : CompletionModel.Widen(best.Start, others, cells.Count),
            Limit = limit,
        };
    }

    private static bool DoEffectsHelp(Observations training, Observations heldOut) =>
        heldOut.Team.Norm(new Baseline(training, isCentred: true, isScaled: false).Remove(heldOut).Values)
            < UsefulEffects * heldOut.Team.Norm(heldOut.Values);

    /// <summary>The ways to prepare the cells that the options leave open, the likeliest first.</summary>
    private static IEnumerable<(bool IsCentred, bool IsScaled)> Candidates(
        CompletionOptions options, bool mayScale, Observations training, Observations heldOut)
    {
        foreach (var isScaled in options.ScaleColumns is { } given ? [given] : mayScale ? new[] { true, false } : [false])
        {
            if (options.Center ?? (isScaled || DoEffectsHelp(training, heldOut)))
                yield return (true, isScaled);
            if (options.Center != true)
                yield return (false, isScaled);
        }
    }
}
