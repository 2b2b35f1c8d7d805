namespace Falc.Models;

/// <summary>The two ways to allow for noise: a bound on the misfit, or a penalty that weighs the norm against its square.</summary>
internal static class Misfit
{
    /// <summary>Refuses a call that asks for both.</summary>
    public static void Check(double noise, double? penalty, bool choosesPenalty, bool choosesNoise = false)
    {
        Require.NotNegative(noise, "Noise");
        Require.Positive(penalty ?? 1, "Penalty");
        Require.That(
            (noise == 0 && !choosesNoise) || (penalty is null && !choosesPenalty), "Penalty", "Give a noise or a penalty, not both.");
    }

    /// <summary>Holds map(X) near the target: within the noise or, with a penalty on the problem's norm, by half the squares.</summary>
    public static Problem Add(Problem problem, ILinearOperator map, ReadOnlySpan<double> target, double noise, double? penalty) =>
        penalty is null ? problem.SubjectTo(map, target, ConvexSet.L2Ball(noise)) : problem.MinimizeSquares(1, map, target);
}
