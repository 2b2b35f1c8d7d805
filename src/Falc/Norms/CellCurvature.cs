using Falc.Interop;

namespace Falc.Norms;

/// <summary>
/// A diagonal plus terms of rank one. The cells fall into equal groups, and each layer has one term, coefficient · u uᵀ, on each.
/// </summary>
internal sealed class CellCurvature(int size, int layers = 0, int groups = 1, int groupStride = 0, int memberStride = 1) : Curvature(size)
{
    public int Terms => layers * groups;

    /// <summary>The number of cells in a group.</summary>
    public int Members { get; } = size / groups;

    public double[] Coefficients { get; } = new double[layers * groups];

    /// <summary>For each layer, the vectors u of all its groups, each in its own cells.</summary>
    public double[] Directions { get; } = new double[layers * size];

    public override double Work => (1 + (2.0 * layers)) * Diagonal.Length;

    public int Cell(int term, int member) => (term % groups * groupStride) + (member * memberStride);

    public double Direction(int term, int cell) => Directions[(term / groups * Diagonal.Length) + cell];

    /// <summary>Becomes the Jacobian of each group's projection onto a ball, which is the rest of a prox of its length.</summary>
    public void SetToBallProjections(ReadOnlySpan<double> x, double radius)
    {
        var unit = Units.For(Vectors.Largest(x));
        for (var group = 0; group < groups; group++)
        {
            var squares = 0.0;
            for (int member = 0, cell = Cell(group, 0); member < Members; member++, cell += memberStride)
                squares += x[cell] / unit * (x[cell] / unit);
            var length = unit * Math.Sqrt(squares);
            var isOutside = length > radius;
            Coefficients[group] = isOutside ? -radius / length * (1 - Near(length - radius)) : 0;
            for (int member = 0, cell = Cell(group, 0); member < Members; member++, cell += memberStride)
            {
                Diagonal[cell] = isOutside ? radius / length : 1;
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
            var u = Directions.AsSpan(term / groups * d.Length, d.Length);
            var overlap = 0.0;
            for (int member = 0, cell = Cell(term, 0); member < Members; member++, cell += memberStride)
                overlap += u[cell] * d[cell];
            overlap *= Coefficients[term];
            for (int member = 0, cell = Cell(term, 0); member < Members; member++, cell += memberStride)
                destination[cell] += overlap * u[cell];
        }
    }
}
