using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>Data that varies little about a huge level makes every objective look like zero, at which no gap is relative.</summary>
internal static class LevelWarning
{
    /// <summary>Data is nearly level when it spans less than this share of its size.</summary>
    private const double Level = 1e-6;

    public static void Check(Problem problem, Run run, in Outcome outcome)
    {
        var isOpen = outcome.Objective - outcome.LowerBound > 2 * run.Options.Gap * Math.Abs(outcome.Objective);
        if (outcome.Status is not (SolverStatus.Optimal or SolverStatus.Stalled) || !isOpen)
            return;
        var data = problem.Terms.Select(term => term.Offset).Concat(problem.Quadratics.Select(quadratic => quadratic.Center));
        if (data.FirstOrDefault(IsNearlyLevel) is { } level)
        {
            run.Warn($"The data varies by less than a millionth about a level of {Require.Text(level[0])}. Beside that level the "
                + "objective counts as zero, so the answer may be far from the best. Subtract the level first.");
        }
    }

    private static bool IsNearlyLevel(double[]? values) =>
        values is [_, _, ..] && values.Max() - values.Min() is > 0 and var span && span < Level * Vectors.Largest(values);
}
