using Falc.Solver;

namespace Falc.Operators;

/// <summary>Picks cells by index, with repeats allowed. A Hankel matrix is such a pick.</summary>
internal sealed class SelectOperator(int size, int[] indices) : Operator(indices.Length, size)
{
    public override double CellCount => Rows;

    public override void ListCells(Workspace workspace, Action<int, int, double> add)
    {
        for (var k = 0; k < Rows; k++)
            add(k, indices[k], 1);
    }

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        for (var k = 0; k < indices.Length; k++)
            destination[k] = x[indices[k]];
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        destination.Clear();
        for (var k = 0; k < indices.Length; k++)
            destination[indices[k]] += y[k];
    }

    public override double[] GramDiagonal()
    {
        var counts = new double[Columns];
        foreach (var index in indices)
            counts[index]++;
        return counts;
    }
}
