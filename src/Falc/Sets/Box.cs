using Falc.Interop;

namespace Falc.Sets;

/// <summary>lowerᵢ ≤ xᵢ ≤ upperᵢ, with one pair of bounds or one for each cell. The origin, the orthant and the ℓ∞ ball are boxes.</summary>
internal sealed class Box(double[] lower, double[] upper) : SetFunction
{
    public override bool IsSeparable => true;

    public override int Preference => 1;

    public override double Extent => lower.Concat(upper).Max(bound => double.IsFinite(bound) ? Math.Abs(bound) : 0);

    public override void Project(ReadOnlySpan<double> x, Span<double> destination)
    {
        if (lower.Length == 1)
        {
            Vectors.Clip(x, lower[0], upper[0], destination);
            return;
        }

        for (var i = 0; i < x.Length; i++)
            destination[i] = Math.Clamp(x[i], lower[i], upper[i]);
    }

    public override double? Dual(ReadOnlySpan<double> y)
    {
        if (!Require.IsFinite(lower) || !Require.IsFinite(upper))
            return null;
        var support = 0.0;
        for (var i = 0; i < y.Length; i++)
            support += y[i] * (y[i] > 0 ? upper : lower)[lower.Length == 1 ? 0 : i];
        return support;
    }
}
