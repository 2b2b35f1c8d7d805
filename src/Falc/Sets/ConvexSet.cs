using Falc.Sets;

namespace Falc;

/// <summary>The built-in sets.</summary>
public static class ConvexSet
{
    /// <summary>The origin alone, for equality constraints.</summary>
    public static IConvexSet Zero { get; } = Box(0, 0);

    /// <summary>No cell is negative.</summary>
    public static IConvexSet Nonnegative { get; } = Box(0, double.PositiveInfinity);

    /// <summary>The first entry is at least the 2-norm of the rest.</summary>
    public static IConvexSet SecondOrderCone { get; } = new BuiltInSet((_, _) => new SecondOrderCone());

    /// <summary>The n² entries form a symmetric matrix with no negative eigenvalue.</summary>
    public static IConvexSet PositiveSemidefinite { get; } = new BuiltInSet(
        (workspace, size) => new SemidefiniteCone(workspace, (int)Math.Sqrt(size)),
        size => double.IsInteger(Math.Sqrt(size)) ? null : $"A semidefinite matrix needs a square number of entries, not {size}.");

    /// <summary>The cells' sizes sum to at most the radius.</summary>
    public static IConvexSet L1Ball(double radius) => Ball(radius, (_, _) => new L1Ball(radius));

    /// <summary>The 2-norm is at most the radius.</summary>
    public static IConvexSet L2Ball(double radius) => Ball(radius, (_, _) => new L2Ball(radius));

    /// <summary>No cell is larger in size than the radius.</summary>
    public static IConvexSet LInfinityBall(double radius) => Box(-Require.NotNegative(radius, nameof(radius)), radius);

    /// <summary>Every cell lies between two bounds, either of which may be infinite.</summary>
    public static IConvexSet Box(double lower, double upper) => Box([lower], [upper]);

    /// <summary>Each cell lies between its own bounds, which may be infinite. A list of one bound serves every cell.</summary>
    public static IConvexSet Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        var count = Math.Max(lower.Length, upper.Length);
        var (low, high) = (Spread(lower, count, nameof(lower)), Spread(upper, count, nameof(upper)));
        for (var i = 0; i < count; i++)
        {
            if (!(low[i] <= high[i] && low[i] < double.PositiveInfinity && high[i] > double.NegativeInfinity))
            {
                throw new ArgumentException(
                    $"No number lies between {Require.Text(low[i])} and {Require.Text(high[i])}, the bounds at index {i}.", nameof(lower));
            }
        }

        return new BuiltInSet(
            (_, _) => new Box(low, high), size => count == 1 || count == size ? null : $"The box has {count} bounds for {size} entries.");
    }

    private static IConvexSet Ball(double radius, Func<Solver.Workspace, int, SetFunction> create) =>
        Require.NotNegative(radius, nameof(radius)) == 0 ? Zero : new BuiltInSet(create);

    private static double[] Spread(ReadOnlySpan<double> bounds, int count, string name)
    {
        if (bounds.Length != 1)
            Require.Length(bounds.Length, Math.Max(count, 1), name);
        var spread = new double[count];
        for (var i = 0; i < count; i++)
            spread[i] = bounds[i % bounds.Length];
        return spread;
    }
}
