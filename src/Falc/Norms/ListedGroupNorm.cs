using Falc.Interop;

namespace Falc.Norms;

/// <summary>Σ w · ‖group‖₂, over groups of any sizes. Its prox shortens each by the step times its weight.</summary>
internal sealed class ListedGroupNorm(Grouping groups, double[] weights) : ConvexFunction
{
    private readonly double[] _lengths = new double[groups.Count];

    public override int Preference => 2;

    public override double Value(ReadOnlySpan<double> x) => Vectors.Dot(weights, Lengths(x));

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        foreach (var (group, length) in Lengths(x).Index())
        {
            _lengths[group] = Math.Max(0, length - (step * weights[group]));
            Rescale(group, length > 0 ? _lengths[group] / length : 0, x, destination);
        }

        return Vectors.Dot(weights, _lengths);
    }

    public override Curvature NewCurvature(int size) => new CellCurvature(size, layers: 1, groups);

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature) =>
        ((CellCurvature)curvature).SetToBallProjections(x, step, weights);

    public override double? Admit(Span<double> multiplier, double weight)
    {
        foreach (var (group, length) in Lengths(multiplier).Index())
        {
            if (length > weight * weights[group])
                Rescale(group, weight * weights[group] / length, multiplier, multiplier);
        }

        return 0;
    }

    public override double? Dual(ReadOnlySpan<double> y) =>
        weights.Contains(0) ? null : Lengths(y).Zip(weights, (length, weight) => length / weight).Max();

    private void Rescale(int group, double factor, ReadOnlySpan<double> x, Span<double> destination)
    {
        for (var member = 0; member < groups.Members(group); member++)
            destination[groups.Cell(group, member)] = factor * x[groups.Cell(group, member)];
    }

    private double[] Lengths(ReadOnlySpan<double> x)
    {
        var unit = Units.For(Vectors.Largest(x));
        for (var group = 0; group < _lengths.Length; group++)
            _lengths[group] = groups.Length(group, x, unit);
        return _lengths;
    }
}
