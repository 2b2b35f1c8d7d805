using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>C ↦ U C, for a U with orthonormal columns and a C of <paramref name="count"/> columns.</summary>
internal sealed class ColumnwiseOperator(Matrix u, int count) : Operator(u.Rows * count, u.Columns * count)
{
    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination) =>
        workspace.Context.Multiply(u.View, MatrixView.Input(x, u.Columns, count), new MatrixView(destination, u.Rows, count));

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination) =>
        workspace.Context.Multiply(u.View.T, MatrixView.Input(y, u.Rows, count), new MatrixView(destination, u.Columns, count));

    public override double[] GramDiagonal() => [.. Enumerable.Repeat(1.0, Columns)];
}
