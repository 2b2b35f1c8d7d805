using Falc.General;
using Falc.Interop;
using Falc.Operators;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>Splits columns against a subspace. No column bears on another, so they are solved in batches of a bounded size.</summary>
internal sealed class Projector
{
    private const int BatchCells = 1 << 20;

    /// <summary>Least squares on columns with gaps converge in this many steps, if the gaps leave them well determined.</summary>
    private const int ExactSteps = 60;
    private readonly Run _run;
    private readonly SolverOptions _options;

    public Projector(Run run, Matrix basis)
    {
        ArgumentNullException.ThrowIfNull(basis);
        Require.Finite(basis.Values, nameof(basis), basis.Rows);
        _run = run;
        _options = run.Options;
        using var buffers = run.Workspace.Scope();
        Basis = FullSvd.Of(run.Workspace, basis.View).Export();
    }

    public LowRankMatrix Basis { get; }

    /// <summary>That of all the columns so far.</summary>
    public Outcome Outcome { get; private set; } = Outcome.Trivial;

    /// <summary>How many columns of this length make a batch.</summary>
    public static int BatchFor(int rows) => Math.Max(1, BatchCells / Math.Max(1, rows));

    /// <summary>Only a single batch takes or leaves a warm start.</summary>
    public Decomposition Split(ScaledData data)
    {
        var (rows, count) = (data.Matrix.Rows, data.Matrix.Columns);
        if (count <= BatchFor(rows) || _options.WarmStart is not null)
            return SplitBatch(data, _options);
        var lowRank = new Matrix(rows, count);
        var sparse = new Matrix(rows, count);
        for (var first = 0; first < count; first += BatchFor(rows))
        {
            var width = Math.Min(BatchFor(rows), count - first);
            var batch = Matrix.FromColumnMajor(data.Matrix.Values.Slice(first * rows, width * rows), rows, width);
            if (Vectors.Largest(batch.Values) == 0)
                continue;
            var parts = SplitBatch(new ScaledData(batch, nameof(data)), _options with { Checkpoint = null });
            parts.LowRank.Values.CopyTo(lowRank.Values[(first * rows)..]);
            parts.Sparse.Values.CopyTo(sparse.Values[(first * rows)..]);
        }

        return new Decomposition(Outcome, null, Basis, lowRank, sparse);
    }

    /// <summary>The C for which the caller's basis times C is this low-rank part.</summary>
    public Matrix Coefficients(Matrix lowRank)
    {
        var inBasis = new Matrix(Basis.Rank, lowRank.Columns);
        var coefficients = new Matrix(Basis.V.Rows, lowRank.Columns);
        _run.Workspace.Context.Multiply(Basis.U.View.T, lowRank.View, inBasis.View);
        Factors.ScaleRows(Vectors.Reciprocals([.. Basis.SingularValues]), inBasis.View, inBasis.View);
        _run.Workspace.Context.Multiply(Basis.V.View, inBasis.View, coefficients.View);
        return coefficients;
    }

    private Decomposition SplitBatch(ScaledData data, SolverOptions options)
    {
        _run.Next(options);
        _run.History.Clear();
        var parts = Spikes.Handle(_run, data, weight: 1, Solve);
        Outcome = Outcome.Beside(parts.Outcome);
        return parts;
    }

    private Decomposition Solve(ScaledData data)
    {
        var rows = data.Matrix.Rows;
        var count = data.Matrix.Columns;
        var known = data.ZeroFilled();
        var lowRank = new Matrix(rows, count);
        if (Basis.Rank == 0 || data.Norm == 0)
        {
            var size = Vectors.AbsoluteSum(known);
            return new Decomposition(
                Outcome.Trivial with { Objective = size, LowerBound = size }, null, Basis, lowRank, Matrix.Wrap(known, rows, count));
        }

        var span = ColumnwiseOperator.OfBasis(Basis.U, count);
        var map = data.Mask() is { } mask ? LinearOperator.Compose(mask, span) : span;
        var answer = TryExact(data, span, map, known, lowRank)
            ?? CompositeSolver.Solve(new Problem(Basis.Rank, count).Minimize(Norm.L1, 1, map, known), _run);
        span.Forward(_run.Workspace, answer.X.Values, lowRank.Values);
        var sparse = Matrix.Wrap(known, rows, count);
        var outcome = SparsePart.Extract(_run.Workspace.Context, data, lowRank, new RobustPcaOptions(_run.Options), answer.Outcome, sparse);
        return new Decomposition(outcome, answer.WarmStart, Basis, lowRank, sparse);
    }

    /// <summary>Columns within the tolerance of the subspace have no outliers, and an optimum too near zero for a relative gap.</summary>
    private CompositeAnswer? TryExact(ScaledData data, ColumnwiseOperator span, ILinearOperator map, double[] known, Matrix scratch)
    {
        var fit = new Matrix(Basis.Rank, data.Matrix.Columns);
        if (data.HasGaps)
        {
            var brief = _run.Options with { MaxIterations = ExactSteps, WarmStart = null, PaperSchedule = null };
            fit = _run.Aside(brief, () => CompositeSolver.Solve(new Problem(fit.Rows, fit.Columns).MinimizeSquares(1, map, known), _run)).X;
        }
        else
        {
            span.Adjoint(_run.Workspace, known, fit.Values);
        }

        ((Operator)map).Forward(_run.Workspace, fit.Values, scratch.Values);
        Vectors.Add(-1, known, scratch.Values);
        var residual = Vectors.Norm(scratch.Values) / data.Unit / data.Norm;
        return residual <= _options.Tolerance ? new CompositeAnswer(Outcome.Trivial with { Residual = residual }, fit, [], [], null) : null;
    }
}
