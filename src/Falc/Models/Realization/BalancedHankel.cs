using Falc.Interop;
using Falc.Operators;
using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// The square Hankel matrix of the response x = Scales · y. A sample appears in it from 1 to n times; the scales even that out,
/// so that the map from y keeps lengths and one step size suits every sample.
/// </summary>
internal sealed class BalancedHankel(int side) : Operator(checked(side * side), (2 * side) - 1)
{
    private readonly Operator _hankel = (Operator)LinearOperator.Hankel((2 * side) - 1, side);

    public double[] Scales { get; } = [.. Enumerable.Range(0, (2 * side) - 1).Select(k => 1 / Math.Sqrt(side - Math.Abs(side - 1 - k)))];

    public override double CellCount => Rows;

    public override void ListCells(Workspace workspace, Action<int, int, double> add) =>
        _hankel.ListCells(workspace, (row, column, _) => add(row, column, Scales[column]));

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        var response = workspace.Scratch(this, Columns);
        Vectors.Multiply(1, Scales, x, response);
        _hankel.Forward(workspace, response, destination);
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        _hankel.Adjoint(workspace, y, destination);
        Vectors.Multiply(1, Scales, destination, destination);
    }

    public override double[] GramDiagonal() => [.. Enumerable.Repeat(1.0, Columns)];
}
