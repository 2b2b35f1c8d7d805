using Falc.Interop;
using Falc.Norms;

namespace Falc.Sets;

/// <summary>‖x‖₂ ≤ radius.</summary>
internal sealed class L2Ball(double radius) : SetFunction
{
    public override double Extent(double[]? rowScales) => radius;

    public override SetFunction RecessionCone(double dataSize) => new Box([0], [0]);

    public override void Project(ReadOnlySpan<double> x, Span<double> destination) => L2Norm.Project(x, radius, destination);

    public override double? Dual(ReadOnlySpan<double> y) => radius * Vectors.Norm(y);
}
