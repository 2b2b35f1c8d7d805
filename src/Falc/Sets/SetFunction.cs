using Falc.Norms;

namespace Falc.Sets;

/// <summary>The indicator of a set: zero inside and infinite outside. Its prox is the projection.</summary>
internal abstract class SetFunction : ConvexFunction
{
    public sealed override bool IsSet => true;

    /// <summary>Whether each cell is projected on its own, so that each row of a constraint may be scaled on its own.</summary>
    public virtual bool IsSeparable => false;

    /// <summary>A length that is typical of the set, such as a radius; zero for a cone or when none is known.</summary>
    /// <param name="rowScales">For a separable set, a factor on each cell; null for none.</param>
    public virtual double Extent(double[]? rowScales) => 0;

    /// <summary>The directions in which the set goes on for ever, given the rough size of its points.</summary>
    public virtual SetFunction RecessionCone(double dataSize) => new DistantView(this, dataSize);

    /// <summary>The points x for which unit · x lies in this set. A separable set may have a further factor for each cell.</summary>
    public virtual SetFunction Scaled(double unit, double[]? factors, int size) => new ScaledSet(this, unit, size);

    /// <summary>A bounded set's conjugate is its support function, which is finite everywhere.</summary>
    public override double? Admit(Span<double> multiplier, double weight) => Dual(multiplier);

    public abstract void Project(ReadOnlySpan<double> x, Span<double> destination);

    public sealed override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        Project(x, destination);
        return 0;
    }
}
