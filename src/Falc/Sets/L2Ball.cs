using Falc.Interop;
using Falc.Norms;

namespace Falc.Sets;

/// <summary>‖x‖₂ ≤ radius.</summary>
internal sealed class L2Ball(double radius) : SetFunction
{
    public override double Extent => radius;

    public override void Project(ReadOnlySpan<double> x, Span<double> destination) => L2Norm.Project(x, radius, destination);

    public override double? Dual(ReadOnlySpan<double> y) => radius * Vectors.Norm(y);
}
