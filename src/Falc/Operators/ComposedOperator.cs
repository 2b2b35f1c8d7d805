using Falc.Solver;

namespace Falc.Operators;

/// <summary>x ↦ outer(inner(x)).</summary>
internal sealed class ComposedOperator(Operator outer, Operator inner) : Operator(outer.Rows, inner.Columns)
{
    public override Operator[] Parts => [outer, inner];

    public override double? IdentityFactor => outer.IdentityFactor * inner.IdentityFactor;

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        var middle = workspace.Scratch(this, inner.Rows);
        inner.Forward(workspace, x, middle);
        outer.Forward(workspace, middle, destination);
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        var middle = workspace.Scratch(this, inner.Rows);
        outer.Adjoint(workspace, y, middle);
        inner.Adjoint(workspace, middle, destination);
    }

    public override double[]? RowLengths(Workspace workspace)
    {
        if (inner is not DiagonalOperator)
            return outer.RowLengths(workspace);
        var lengths = new double[Rows];
        Probes.AddRowLengths((x, image) => Forward(workspace, x, image), Columns, workspace, lengths);
        return lengths;
    }
}
