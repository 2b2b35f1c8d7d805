using Falc.Interop;

namespace Falc.General;

/// <summary>The linear, quadratic and caller's smooth terms together, in scaled units.</summary>
internal sealed class SmoothPart
{
    private readonly (double Weight, double[]? Center)[] _quadratics;
    private readonly (double Weight, ISmoothFunction Function)[] _functions;
    private readonly double _unit;
    private readonly double[] _point;
    private readonly double[] _scratch;

    /// <summary>x is measured in <paramref name="unit"/>s, and a gradient in <paramref name="slope"/>s.</summary>
    public SmoothPart(Problem problem, double unit, double slope)
    {
        _unit = unit;
        Linear = problem.Linear is { } linear && Vectors.Largest(linear) > 0 ? Divided(linear, slope) : null;
        var quadratics = new List<(double, double[]?)>();
        var functions = new List<(double, ISmoothFunction)>();
        foreach (var (weight, center) in problem.Quadratics)
        {
            if (weight > 0)
                quadratics.Add((weight * unit / slope, center is null ? null : Divided(center, unit)));
            StrongConvexity += weight * unit / slope;
        }

        foreach (var (weight, function) in problem.SmoothTerms)
        {
            if (weight > 0)
                functions.Add((weight / slope, function));
            StrongConvexity += weight * function.StrongConvexity * unit / slope;
        }

        _quadratics = [.. quadratics];
        _functions = [.. functions];
        _point = new double[functions.Count > 0 ? problem.Size : 0];
        _scratch = new double[IsCurved ? problem.Size : 0];
    }

    public double[]? Linear { get; }

    public double StrongConvexity { get; }

    public bool IsCurved => _quadratics.Length + _functions.Length > 0;

    public bool IsQuadratic => _functions.Length == 0;

    public bool IsEmpty => Linear is null && !IsCurved;

    /// <summary>Writes the gradient and returns the value.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        Linear?.CopyTo(gradient);
        var value = Linear is null ? 0 : Vectors.Dot(Linear, x);
        foreach (var (weight, center) in _quadratics)
        {
            Vectors.Combine(1, x, center is null ? 0 : -1, center ?? x, _scratch);
            Vectors.Add(weight, _scratch, gradient);
            value += weight / 2 * Vectors.Dot(_scratch, _scratch);
        }

        foreach (var (weight, function) in _functions)
        {
            Vectors.Scale(_unit, x, _point);
            Array.Clear(_scratch);
            var own = function.Evaluate(_point, _scratch);
            Require.FiniteAnswer(_point, [own], function, nameof(function.Evaluate));
            Require.FiniteAnswer(_point, _scratch, function, nameof(function.Evaluate));
            Vectors.Add(weight, _scratch, gradient);
            value += weight * own / _unit;
        }

        return value;
    }

    private static double[] Divided(double[] values, double by)
    {
        var result = new double[values.Length];
        Vectors.Scale(1 / by, values, result);
        return result;
    }
}
