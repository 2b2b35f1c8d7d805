using Falc.Interop;

namespace Falc.Sets;

/// <summary>
/// The points x for which unit · x lies in another set; for a separable set, each cell may have a further factor.
/// With powers of two, a point of the set stays exactly where it is.
/// </summary>
internal sealed class ScaledSet(SetFunction set, double unit, double[]? factors, int size) : SetFunction
{
    private readonly double[] _scratch = new double[size];
    private readonly double[]? _inverses = factors is null ? null : Reciprocals(factors);

    public override bool IsSeparable => set.IsSeparable;

    public static double[] Reciprocals(ReadOnlySpan<double> values)
    {
        var reciprocals = new double[values.Length];
        for (var i = 0; i < values.Length; i++)
            reciprocals[i] = 1 / values[i];
        return reciprocals;
    }

    public override void Project(ReadOnlySpan<double> x, Span<double> destination)
    {
        Scale(unit, factors, x, _scratch);
        set.Project(_scratch, destination);
        Scale(1 / unit, _inverses, destination, destination);
    }

    public override double? Dual(ReadOnlySpan<double> y)
    {
        Scale(1 / unit, _inverses, y, _scratch);
        return set.Dual(_scratch);
    }

    private static void Scale(double scale, double[]? cells, ReadOnlySpan<double> x, Span<double> destination)
    {
        if (cells is null)
            Vectors.Scale(scale, x, destination);
        else
            Vectors.Multiply(scale, cells, x, destination);
    }
}
