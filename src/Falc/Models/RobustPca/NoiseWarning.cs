using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>Warns when the nonzeros of a sparse part are noise, and so no list of faults.</summary>
internal static class NoiseWarning
{
    /// <summary>A sparse part that fills more than this share of an exact split holds noise.</summary>
    private const double DenseShare = 0.4;

    /// <summary>Fewer small entries than this mislead nobody.</summary>
    private const int FewestSmall = 10;

    /// <summary>An entry of S within this many standard deviations of the noise is a cell that the noise itself can explain.</summary>
    private const double Reach = 2;

    public static void CheckShare(Run run, ScaledData data, Matrix sparse, string cure)
    {
        var nonzeros = CountAbove(run, data, sparse, 0);
        if (nonzeros > DenseShare * data.Observed && nonzeros >= FewestSmall)
            run.Warn($"The sparse part fills {100 * nonzeros / data.Observed:0}% of the cells, so it holds noise or rounding. {cure}");
    }

    public static void Check(Run run, ScaledData data, Matrix sparse, RobustPcaOptions options)
    {
        if (options.Noise == 0)
        {
            CheckShare(run, data, sparse, "Allow for that with --noise auto, or use the anomalies task for a short list of faults.");
            return;
        }

        var nonzeros = CountAbove(run, data, sparse, 0);
        var deviation = options.Noise / Math.Sqrt(options.NoiseNorm == NoiseNorm.L2 ? data.Observed : 3);
        var small = nonzeros - CountAbove(run, data, sparse, Reach * deviation);
        if (small >= FewestSmall && small > nonzeros / 2)
        {
            run.Warn(
                $"{small} of the {nonzeros} nonzeros of the sparse part are no larger than the noise, so they are not faults. "
                + "The anomalies task lists only the cells that the noise cannot explain.");
        }
    }

    private static double CountAbove(Run run, ScaledData data, Matrix sparse, double size) =>
        data.Team.Sum(run.Workspace.Context.TallyOf(sparse.Values, size).OuterCount);
}
