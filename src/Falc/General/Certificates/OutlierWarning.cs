using Falc.Norms;
using Falc.Solver;

namespace Falc.General;

/// <summary>A huge misfit adds a constant to Huber's loss, beside which a relative gap says little about all the other cells.</summary>
internal static class OutlierWarning
{
    /// <summary>A misfit is huge from this many times the median one.</summary>
    private const double Huge = 100;

    /// <summary>The share of the objective without huge misfits that the gap may leave open.</summary>
    private const double Tolerable = 0.01;

    public static void Check(ScaledProblem problem, Run run, in Outcome outcome)
    {
        var excess = 0.0;
        foreach (var block in problem.All)
        {
            if (block.Function is not HuberLoss { Cap: < double.PositiveInfinity } loss)
                continue;
            double[] sizes = [.. block.Slack.Select(Math.Abs).Order()];
            var level = Huge * Math.Max(sizes[sizes.Length / 2], loss.Threshold);
            excess += block.Weight * loss.Cap * sizes.Sum(size => Math.Max(0, size - level)) * problem.Unit * problem.Slope;
        }

        var share = 1 - (excess / outcome.Objective);
        if (excess > 0 && share >= 0 && outcome.Gap > Tolerable * share)
        {
            run.Warn("A few huge misfits make up nearly all of the objective, so the other cells may be fitted poorly. "
                + $"Take those out, or lower the gap to {Require.Text(Math.Pow(10, Math.Floor(Math.Log10(run.Options.Gap * share))))}.");
        }
    }
}
