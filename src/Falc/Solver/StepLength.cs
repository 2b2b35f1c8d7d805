namespace Falc.Solver;

/// <summary>
/// Backtracking in both directions. Sparse and low-rank moves meet far less curvature than an operator's norm allows for, so
/// the estimate follows what the steps really meet.
/// </summary>
internal sealed class StepLength(double first = 1)
{
    private const double Easing = 0.9;
    private const double Margin = 1.2;
    private const double Grow = 1.5;
    private const double Flattest = 1e-9;

    /// <summary>The reciprocal of the step length to try (L).</summary>
    public double Lipschitz { get; private set; } = first;

    /// <summary>A sum of squared differences, or zero when it is rounding error in vectors of this length.</summary>
    public static double AboveRounding(double squares, double length) => squares > 1e-29 * length * length ? squares : 0;

    /// <summary>Whether a step that met this curvature was safe. If not, it must be taken again, shorter.</summary>
    public bool Accepts(double curvature)
    {
        if (curvature > Lipschitz * (1 + 1e-9) && double.IsFinite(curvature))
        {
            Lipschitz = Math.Max(Grow * Lipschitz, Math.Min(Margin * curvature, 1e3 * Lipschitz));
            return false;
        }

        if (curvature > 0)
            Lipschitz = Math.Max(Flattest, Math.Min(Lipschitz, Math.Max(Easing * Lipschitz, Margin * curvature)));
        return true;
    }
}
