using Falc.Norms;

namespace Falc.Sets;

/// <summary>The points whose norm is at most a radius.</summary>
internal abstract class Ball(double radius) : SetFunction
{
    protected double Radius => radius;

    public sealed override double Extent(double[]? rowScales) => radius;

    public sealed override SetFunction RecessionCone(double dataSize) => new Box([0], [0]);

    public sealed override Curvature NewCurvature(int size) => new CellCurvature(size, layers: 1);
}
