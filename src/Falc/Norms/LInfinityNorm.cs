using Falc.Interop;

namespace Falc.Norms;

/// <summary>max |xᵢ|. Its prox clips x at the level that takes off an ℓ1 mass equal to the step.</summary>
internal sealed class LInfinityNorm : ConvexFunction
{
    public override bool IsPolyhedral => true;

    public override double Value(ReadOnlySpan<double> x) => Vectors.Largest(x);

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        var level = L1Norm.ThresholdFor(x, step);
        ProjectOntoBall(x, level, destination);
        return level;
    }

    public override Curvature NewCurvature(int size) => new CellCurvature(size, layers: 1);

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature) =>
        L1Norm.LinearizeProjection(x, step, isComplement: false, (CellCurvature)curvature);

    public override double? Dual(ReadOnlySpan<double> y) => Vectors.AbsoluteSum(y);

    public override double DualRadius(int size) => 1 / Math.Sqrt(size);

    protected override void ProjectOntoBall(ReadOnlySpan<double> x, double radius, Span<double> destination) =>
        Vectors.Clip(x, -radius, radius, destination);
}
