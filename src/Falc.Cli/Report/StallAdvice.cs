using System.Globalization;

namespace Falc.Cli.Report;

/// <summary>What to do after a stall, when more steps of the same kind would not help.</summary>
internal static class StallAdvice
{
    /// <summary>Tolerances looser than this would accept anything.</summary>
    private const double Loosest = 0.1;

    /// <summary>The room that is left above the figures reached, as looser tolerances lead along another path.</summary>
    private const double Room = 3;

    /// <summary>An answer within both tolerances stalls when its violation will not fall well below them.</summary>
    private const double Deeper = 100;

    public static string For(double? provenGap, double residual, double gapTolerance, double tolerance)
    {
        var gap = provenGap <= gapTolerance ? gapTolerance : RoundUp(provenGap ?? 1);
        var miss = residual > tolerance ? RoundUp(residual) : provenGap <= gapTolerance ? Deeper * tolerance : tolerance;
        return gap <= Loosest && miss <= Loosest
            ? string.Create(CultureInfo.InvariantCulture, $"If this is close enough, ask for --gap {gap:0.#e+0} --tol {miss:0.#e+0}.")
            : "Looser values of --gap and --tol will hardly help. State the data in like units, drop constraints that nearly repeat "
                + "others, and bound the variables that can be bounded.";
    }

    private static double RoundUp(double reached) => Math.Pow(10, Math.Ceiling(Math.Log10(Room * reached)));
}
