using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>x ↦ (A x, B x, …), one output after the other.</summary>
internal sealed class StackOperator(Operator[] parts) : Operator(parts.Sum(part => part.Rows), parts[0].Columns)
{
    public override Operator[] Parts => parts;

    public override double CellCount => parts.Sum(part => part.CellCount);

    public override void ListCells(Workspace workspace, Action<int, int, double> add)
    {
        for (int k = 0, top = 0; k < parts.Length; top += parts[k++].Rows)
            parts[k].ListCells(workspace, (row, column, value) => add(top + row, column, value));
    }

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        foreach (var part in parts)
        {
            part.Forward(workspace, x, destination[..part.Rows]);
            destination = destination[part.Rows..];
        }
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        var term = workspace.Scratch(this, Columns);
        destination.Clear();
        foreach (var part in parts)
        {
            part.Adjoint(workspace, y[..part.Rows], term);
            Vectors.Add(1, term, destination);
            y = y[part.Rows..];
        }
    }

    public override double[] RowLengths(Workspace workspace) =>
        [.. parts.SelectMany(part => part.RowLengths(workspace) ?? Enumerable.Repeat(OperatorNorm.Estimate(part, workspace), part.Rows))];
}
