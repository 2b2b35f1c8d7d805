using Falc.General;
using Falc.Interop;
using Falc.Models;
using Falc.Operators;
using Falc.Solver;
using Falc.Spectral;

namespace Falc;

/// <summary>
/// Applies an earlier result to new columns without refitting: each is split into a point of the known subspace and its outliers.
/// </summary>
public static class RobustProjection
{
    /// <summary>Minimizes ‖basis · C − columns‖₁ over the observed cells.</summary>
    /// <param name="basis">Columns that span the subspace, such as the <see cref="LowRankMatrix.U"/> of a result.</param>
    /// <param name="columns">The new columns, in which NaN marks a missing cell.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the solve with its best iterate.</param>
    public static RobustProjectionResult Solve(
        Matrix basis, Matrix columns, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new SolverOptions();
        using var run = new Run(options, cancellationToken);
        ArgumentNullException.ThrowIfNull(basis);
        Require.Finite(basis.Values, nameof(basis), basis.Rows);
        var data = new ScaledData(columns, nameof(columns));
        Require.That(
            basis.Rows == columns.Rows, nameof(columns), $"The new columns have {columns.Rows} rows, and the basis has {basis.Rows}.");

        var svd = FullSvd.Of(run.Workspace, basis.View).Export();
        WarnOfThinColumns(run, columns, svd.Rank);
        var parts = Spikes.Handle(run, data, weight: 1, cells => Split(run, svd, cells));

        var inBasis = new Matrix(svd.Rank, columns.Columns);
        var coefficients = new Matrix(basis.Columns, columns.Columns);
        run.Workspace.Context.Multiply(svd.U.View.T, parts.LowRank.View, inBasis.View);
        Factors.ScaleRows([.. svd.SingularValues.Select(value => 1 / value)], inBasis.View, inBasis.View);
        run.Workspace.Context.Multiply(svd.V.View, inBasis.View, coefficients.View);
        return new RobustProjectionResult(run, parts, coefficients);
    }

    private static Decomposition Split(Run run, LowRankMatrix basis, ScaledData data)
    {
        var rows = data.Matrix.Rows;
        var count = data.Matrix.Columns;
        var known = data.ZeroFilled();
        var lowRank = new Matrix(rows, count);
        if (basis.Rank == 0 || data.Norm == 0)
        {
            var size = Vectors.AbsoluteSum(known);
            return new Decomposition(
                Outcome.Trivial with { Objective = size, LowerBound = size }, null, basis, lowRank, Matrix.Wrap(known, rows, count));
        }

        var span = new ColumnwiseOperator(basis.U, count);
        var map = data.Mask() is { } mask ? LinearOperator.Compose(mask, span) : span;

        // Columns that lie in the subspace to within the tolerance have no outliers, and an optimum too near zero for a relative gap.
        var exact = new Problem(basis.Rank, count).SubjectTo(map, known, ConvexSet.Zero);
        var brief = run.Options with { MaxIterations = 60, WarmStart = null, PaperSchedule = null };
        var answer = run.Aside(brief, () => CompositeSolver.Solve(exact, run));
        answer = answer.Outcome.Status == SolverStatus.Optimal
            ? answer with { Outcome = answer.Outcome with { LowerBound = 0 }, WarmStart = null }
            : CompositeSolver.Solve(new Problem(basis.Rank, count).Minimize(Norm.L1, 1, map, known), run);
        span.Forward(run.Workspace, answer.X.Values, lowRank.Values);
        var sparse = Matrix.Wrap(known, rows, count);
        var outcome = SparsePart.Extract(data, lowRank, new RobustPcaOptions(run.Options), answer.Outcome, sparse);
        return new Decomposition(outcome, answer.WarmStart, basis, lowRank, sparse);
    }

    private static void WarnOfThinColumns(Run run, Matrix columns, int rank)
    {
        var thin = Enumerable.Range(0, columns.Columns)
            .Where(j => columns.Rows - Vectors.TallyOf(columns.Column(j), 0).MissingCount <= rank).ToList();
        if (thin.Count > 0)
        {
            var labels = run.Options.Labels.Columns;
            run.Warn(
                $"{thin.Count} of the new samples, such as {Coverage.Name(labels, thin[0])}{(labels is null ? " (counted from 0)" : "")}, "
                + $"have no more observed cells than the rank, {rank}. No outlier can show there, and their gaps are not determined.");
        }
    }
}

/// <summary>New columns split against a known subspace.</summary>
public sealed class RobustProjectionResult : SolverResult
{
    internal RobustProjectionResult(Run run, Decomposition parts, Matrix coefficients)
        : base(run, parts.Outcome, parts.WarmStart)
    {
        LowRank = parts.LowRank;
        Sparse = parts.Sparse;
        Coefficients = coefficients;
    }

    /// <summary>The part that lies in the subspace. It also fills the missing cells.</summary>
    public Matrix LowRank { get; }

    /// <summary>The outliers, and zero on the missing cells.</summary>
    public Matrix Sparse { get; }

    /// <summary>The C for which <see cref="LowRank"/> is basis · C.</summary>
    public Matrix Coefficients { get; }
}
