using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>C ↦ U C, for a U with orthonormal columns and a C of <paramref name="count"/> columns.</summary>
internal sealed class ColumnwiseOperator(Matrix u, int count) : Operator(u.Rows * count, u.Columns * count)
{
    public override double Work => (0.05 * CellCount) + Rows;

    public override double CellCount => (double)u.Values.Length * count;

    public override void ListCells(Workspace workspace, Action<int, int, double> add)
    {
        for (var column = 0; column < Columns; column++)
        {
            for (var row = 0; row < u.Rows; row++)
                add((column / u.Columns * u.Rows) + row, column, u[row, column % u.Columns]);
        }
    }

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination) =>
        workspace.Context.Multiply(u.View, MatrixView.Input(x, u.Columns, count), new MatrixView(destination, u.Rows, count));

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination) =>
        workspace.Context.Multiply(u.View.T, MatrixView.Input(y, u.Rows, count), new MatrixView(destination, u.Columns, count));

    public override double[] GramDiagonal() => [.. Enumerable.Repeat(1.0, Columns)];
}
