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
}
