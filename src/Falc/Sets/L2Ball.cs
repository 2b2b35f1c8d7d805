using Falc.Interop;
using Falc.Norms;

namespace Falc.Sets;

/// <summary>‖x‖₂ ≤ radius.</summary>
internal sealed class L2Ball(double radius) : Ball(radius)
{
    public override SetFunction Scaled(double unit, double[]? factors, int size) => new L2Ball(Radius / unit);

    public override void Project(ReadOnlySpan<double> x, Span<double> destination) => L2Norm.Project(x, Radius, destination);

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature)
    {
        var cells = (CellCurvature)curvature;
        var length = Vectors.Norm(x);
        var around = Math.Max(1 - (Radius / length), cells.Near(Radius));
        Array.Fill(cells.Diagonal, around);
        Vectors.Scale(length > 0 ? 1 / length : 0, x, cells.Directions);
        cells.Coefficients[0] = cells.Near(Radius - length) - around;
    }

    public override double? Dual(ReadOnlySpan<double> y) => Radius * Vectors.Norm(y);
}
