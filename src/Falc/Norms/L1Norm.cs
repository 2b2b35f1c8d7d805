using Falc.Interop;

namespace Falc.Norms;

/// <summary>Σ |xᵢ|. Its prox is the soft threshold.</summary>
internal sealed class L1Norm : ConvexFunction
{
    public override int Preference => 2;

    /// <summary>The soft threshold that leaves an ℓ1 norm of <paramref name="radius"/>; zero when x is inside that ball already.</summary>
    public static double ThresholdFor(ReadOnlySpan<double> x, double radius)
    {
        // Newton's method on a convex, piecewise linear function: it rises to the root and ends there.
        var threshold = 0.0;
        var count = double.PositiveInfinity;
        while (true)
        {
            var tally = Vectors.TallyOf(x, threshold);
            if (tally.OuterCount == 0 || tally.OuterCount >= count)
                return threshold;
            count = tally.OuterCount;
            threshold = Math.Max(threshold, (tally.OuterSum - radius) / count);
        }
    }

    public static void Project(ReadOnlySpan<double> x, double radius, Span<double> destination) =>
        Vectors.Threshold(x, ThresholdFor(x, radius), 0, destination);

    public override double Value(ReadOnlySpan<double> x) => Vectors.AbsoluteSum(x);

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        Vectors.Threshold(x, step, 0, destination);
        return Value(destination);
    }

    public override double? Dual(ReadOnlySpan<double> y) => Vectors.Largest(y);

    protected override void ProjectOntoBall(ReadOnlySpan<double> x, double radius, Span<double> destination) =>
        Project(x, radius, destination);
}
