namespace Falc.Tasks;

/// <summary>
/// Rescores the high side of a skewed column, such as rainfall or a rare count. Most of its cells lie near zero and make the noise
/// look small, so large values are judged against the other large ones, whose excess is taken to be exponential.
/// </summary>
internal static class SkewedTail
{
    /// <summary>A list is skewed when its top tenth begins this many times as far from the median as its bottom tenth.</summary>
    private const double SkewedValues = 2;
    private const double SkewedScores = 1.5;
    private const double TailStart = 0.8;
    private const int FewestInTail = 10;

    /// <summary>
    /// The largest of the tail may be anomalies, so they count only as the one at this share. That shortens the mean by as much.
    /// </summary>
    private const double Trusted = 0.95;

    /// <summary>The values lie on a grid of this step, or of zero.</summary>
    public static void Soften(ReadOnlySpan<double> values, ReadOnlySpan<double> expected, double step, Span<double> scores)
    {
        var sorted = Sorted(scores);
        if (sorted.Length < FewestInTail || !IsSkewed(Sorted(values), SkewedValues) || !IsSkewed(sorted, SkewedScores))
            return;
        var tail = Array.FindAll(sorted, score => score > Math.Max(0, At(sorted, TailStart)) + 0.1);
        if (tail.Length < FewestInTail)
            return;
        var excess = tail.Average(score => Math.Min(score, At(tail, Trusted)) - tail[0]) / Trusted;
        var row = scores.IndexOf(At(tail, 0.5));
        var grid = step * Math.Abs(scores[row] / (values[row] - expected[row]));
        var decay = grid > 1e-3 * excess ? grid / double.LogP1(grid / excess) : excess;
        if (!(decay > 0))
            return;
        var logShare = Math.Log((double)tail.Length / sorted.Length);
        var start = NormalScore(logShare);
        foreach (ref var score in scores)
            score = Math.Min(score, score > tail[0] ? NormalScore(logShare - ((score - tail[0]) / decay)) : start);
    }

    /// <summary>The normal score that is passed with a chance of this logarithm. Far out, the density alone gives it.</summary>
    private static double NormalScore(double logChance) => logChance > -30
        ? TailLaw.Normal.Quantile(2 * Math.Exp(logChance))
        : Math.Sqrt((-2 * logChance) - Math.Log(-4 * Math.PI * logChance));

    private static bool IsSkewed(double[] sorted, double ratio) =>
        At(sorted, 0.9) - At(sorted, 0.5) > ratio * (At(sorted, 0.5) - At(sorted, 0.1));

    private static double At(double[] sorted, double share) => sorted[(int)(share * (sorted.Length - 1))];

    private static double[] Sorted(ReadOnlySpan<double> cells)
    {
        var sorted = Array.FindAll(cells.ToArray(), cell => !double.IsNaN(cell));
        Array.Sort(sorted);
        return sorted;
    }
}
