using Falc.Interop;

namespace Falc.Sets;

/// <summary>A set that every positive multiple of its points lies in, so that no scale changes it.</summary>
internal abstract class Cone : SetFunction
{
    private double[] _inside = [];

    public sealed override SetFunction RecessionCone(double dataSize) => this;

    public sealed override SetFunction Scaled(double unit, double[]? factors, int size) => this;

    /// <summary>The dual set is the polar cone, which holds what a projection leaves.</summary>
    public sealed override double? Admit(Span<double> multiplier, double weight)
    {
        _inside = _inside.Length == multiplier.Length ? _inside : new double[multiplier.Length];
        Project(multiplier, _inside);
        Vectors.Add(-1, _inside, multiplier);
        return 0;
    }
}
