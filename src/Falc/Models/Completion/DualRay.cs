namespace Falc.Models;

/// <summary>
/// Completion's dual objective at t Y, for a multiplier Y on the observed cells: Rise · t − Bend · t². It is a lower bound while the
/// spectral norm of t Y is at most 1.
/// </summary>
internal readonly record struct DualRay(double Rise, double Bend)
{
    /// <summary>The best bound, given the spectral norm of Y.</summary>
    public double Bound(double norm)
    {
        var divisor = Bend > 0 && Rise > 0 ? Math.Max(norm, 2 * Bend / Rise) : norm;
        return (Rise - (Bend / divisor)) / divisor;
    }

    /// <summary>The largest spectral norm that gives this bound.</summary>
    public double NormFor(double bound) => (Rise + Math.Sqrt(Math.Max(0, (Rise * Rise) - (4 * Bend * bound)))) / (2 * bound);
}
