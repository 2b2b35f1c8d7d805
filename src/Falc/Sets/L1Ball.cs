using Falc.Interop;
using Falc.Norms;

namespace Falc.Sets;

/// <summary>Σ |xᵢ| ≤ radius.</summary>
internal sealed class L1Ball(double radius) : Ball(radius)
{
    public override int Preference => 1;

    public override bool IsPolyhedral => true;

    public override SetFunction Scaled(double unit, double[]? factors, int size) => new L1Ball(Radius / unit);

    public override void Project(ReadOnlySpan<double> x, Span<double> destination) => L1Norm.Project(x, Radius, destination);

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature) =>
        L1Norm.LinearizeProjection(x, Radius, isComplement: true, (CellCurvature)curvature);

    public override double? Dual(ReadOnlySpan<double> y) => Radius * Vectors.Largest(y);
}
