using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>x ↦ A x, on the caller's matrix without a copy.</summary>
internal sealed class DenseOperator : Operator
{
    public DenseOperator(Matrix matrix, string name)
        : base(matrix.Rows, matrix.Columns)
    {
        Matrix = matrix;
        Unit = Units.For(Require.Cells(matrix, name).Largest);
    }

    public Matrix Matrix { get; }

    /// <summary>About the size of the largest cell.</summary>
    public double Unit { get; }

    public override double Work => 0.12 * Rows * Columns;

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination) =>
        workspace.Context.Apply(Matrix.View, x, destination);

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination) =>
        workspace.Context.ApplyAdjoint(Matrix.View, y, destination);

    public override double[] RowLengths(Workspace workspace)
    {
        var lengths = new double[Rows];
        workspace.Context.RowSquares(Matrix.View, 1 / Unit, lengths);
        foreach (ref var length in lengths.AsSpan())
            length = Unit * Math.Sqrt(length);
        return lengths;
    }
}
