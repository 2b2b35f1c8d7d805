using Falc.Interop;
using Falc.Norms;

namespace Falc.Sets;

/// <summary>Σ |xᵢ| ≤ radius.</summary>
internal sealed class L1Ball(double radius) : SetFunction
{
    public override int Preference => 1;

    public override double Extent(double[]? rowScales) => radius;

    public override SetFunction RecessionCone(double dataSize) => new Box([0], [0]);

    public override void Project(ReadOnlySpan<double> x, Span<double> destination) => L1Norm.Project(x, radius, destination);

    public override double? Dual(ReadOnlySpan<double> y) => radius * Vectors.Largest(y);
}
