namespace Falc;

/// <summary>
/// A closed, convex, nonempty set for a constraint. Falc never passes overlapping spans to your own set; the built-in ones
/// also take a destination that is the input itself.
/// </summary>
public interface IConvexSet
{
    /// <summary>The point of the set that is nearest to x.</summary>
    void Project(ReadOnlySpan<double> x, Span<double> destination);
}
