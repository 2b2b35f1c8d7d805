using Falc.Interop;
using Falc.Operators;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.General;

/// <summary>Replaces nearly dependent equations by orthogonal combinations of them, whose small residuals then mean something.</summary>
internal sealed class RowWhitening : Rewriting
{
    /// <summary>A larger stretch would leave no digits to converge in.</summary>
    private const double LargestStretch = 1e4;

    /// <summary>The test costs about as much as one gradient step for every 20 rows, also on a problem that is easy.</summary>
    private const int MostRows = 300;
    private const double MostCells = 1e6;
    private readonly Dictionary<Part, Change> _changes = new(ReferenceEqualityComparer.Instance);

    private RowWhitening(Problem source, Workspace workspace)
        : base(source, workspace) => Problem = source.WithoutConstraints();

    public override Problem Problem { get; }

    protected override Change? OfVariable => null;

    /// <summary>Null unless a dense block of equations is ill-conditioned.</summary>
    public static RowWhitening? For(ScaledProblem problem, Workspace workspace)
    {
        var source = problem.Source;
        var whitening = new RowWhitening(source, workspace);
        for (var k = 0; k < source.Constraints.Count; k++)
        {
            var part = source.Constraints[k];
            var (rows, cells) = (part.Map.Rows, (double)part.Map.Rows * source.Size);
            var isCandidate = part.Set == ConvexSet.Zero && part.Map.IdentityFactor is null && rows is > 1 and <= MostRows
                && rows <= source.Size && cells <= MostCells && Whitening.IsDense(part.Map.CellCount, rows, source.Size);
            whitening.Problem.Constraints.Add(isCandidate ? whitening.Rewrite(part) : part);
        }

        return whitening._changes.Count > 0 ? whitening : null;
    }

    protected override Change? OfDual(Part part) => _changes.GetValueOrDefault(part);

    private Part Rewrite(Part part)
    {
        var rows = part.Map.Rows;
        var dense = part.Map as DenseOperator ?? part.Map.Formed(Workspace);
        var a = dense.Matrix;
        if (Whitening.AreFarFromDependent(a.View, Workspace))
            return part;
        var lengths = Array.ConvertAll(dense.RowLengths(Workspace), length => length > 0 ? length : 1);
        var even = new ComposedOperator(new DiagonalOperator(Vectors.Reciprocals(lengths)), dense).Formed(Workspace).Matrix;
        var svd = FullSvd.Of(Workspace, even.View);
        if (Whitening.StretchesFor(svd, LargestStretch) is not { } stretches)
            return part;
        var (there, back) = (new Matrix(rows, rows), new Matrix(rows, rows));
        for (var k = 0; k < rows; k++)
        {
            for (var i = 0; i < rows; i++)
            {
                there[k, i] = svd.U[i, k] * lengths[i];
                back[i, k] = svd.U[i, k] / lengths[i];
            }
        }

        _changes[part] = new Change(new DenseOperator(there, nameof(there)), new DenseOperator(back, nameof(back)));
        var rotated = new Matrix(rows, a.Columns);
        Workspace.Context.Multiply(back.View.T, a.View, rotated.View);
        var offset = part.Offset is null ? null : new double[rows];
        if (offset is not null)
            _changes[part].Back.Adjoint(Workspace, part.Offset, offset);
        return part with { Map = new DenseOperator(rotated, nameof(rotated)), Offset = offset, RowStretches = stretches };
    }
}
