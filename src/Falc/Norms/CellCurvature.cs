using Falc.Interop;

namespace Falc.Norms;

/// <summary>
/// A diagonal plus terms of rank one. The cells fall into groups, by default one, and each layer has a term, coefficient · u uᵀ, on each.
/// </summary>
internal sealed class CellCurvature(int size, int layers = 0, Grouping? grouping = null) : Curvature(size)
{
    private readonly Grouping _groups = grouping ?? new Grouping(1, size, 0, 1);

    public int Terms => Coefficients.Length;

    public double[] Coefficients { get; } = new double[layers * (grouping?.Count ?? 1)];

    /// <summary>For each layer, the vectors u of all its groups, each in its own cells.</summary>
    public double[] Directions { get; } = new double[layers * size];

    public override double Work => (1 + (2.0 * layers)) * Diagonal.Length;

    /// <summary>The number of cells in a term's group.</summary>
    public int Members(int term) => _groups.Members(term % _groups.Count);

    public int Cell(int term, int member) => _groups.Cell(term % _groups.Count, member);

    public double Direction(int term, int cell) => Directions[(term / _groups.Count * Diagonal.Length) + cell];

    /// <summary>Becomes the Jacobian of each group's projection onto a ball, which is the rest of a prox of its length.</summary>
    public void SetToBallProjections(ReadOnlySpan<double> x, double step, double[]? weights = null)
    {
        var unit = Units.For(Vectors.Largest(x));
        for (var group = 0; group < _groups.Count; group++)
        {
            var length = _groups.Length(group, x, unit);
            var radius = step * (weights?[group] ?? 1);
            var isOutside = length > radius;
            Coefficients[group] = isOutside ? -radius / length * (1 - Near(length - radius)) : 0;
            for (int member = 0, members = _groups.Members(group); member < members; member++)
            {
                var cell = _groups.Cell(group, member);
                Diagonal[cell] = isOutside ? radius / length : weights?[group] == 0 ? 0 : 1;
                Directions[cell] = isOutside ? x[cell] / length : 0;
            }
        }
    }

    public override void Apply(ReadOnlySpan<double> d, Span<double> destination)
    {
        Vectors.Multiply(1, Diagonal, d, destination);
        for (var term = 0; term < Terms; term++)
        {
            if (Coefficients[term] == 0)
                continue;
            var (layer, group) = Math.DivRem(term, _groups.Count);
            var members = _groups.Members(group);
            var u = Directions.AsSpan(layer * d.Length, d.Length);
            var overlap = 0.0;
            for (var member = 0; member < members; member++)
            {
                var cell = _groups.Cell(group, member);
                overlap += u[cell] * d[cell];
            }

            overlap *= Coefficients[term];
            for (var member = 0; member < members; member++)
            {
                var cell = _groups.Cell(group, member);
                destination[cell] += overlap * u[cell];
            }
        }
    }
}
