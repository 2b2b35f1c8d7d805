using Falc.Composite;
using Falc.Interop;
using Falc.Models;
using Falc.Operators;
using Falc.Solver;
using Falc.Spectral;

namespace Falc;

/// <summary>Applies an earlier result to new columns without refitting: each is split into a point of the known subspace and its outliers.</summary>
public static class RobustProjection
{
    /// <summary>Minimizes ‖basis · C − columns‖₁ over the observed cells.</summary>
    /// <param name="basis">Columns that span the subspace, such as the <see cref="LowRankMatrix.U"/> of a result.</param>
    /// <param name="columns">The new columns, in which NaN marks a missing cell.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the solve with its best iterate.</param>
    public static RobustProjectionResult Solve(Matrix basis, Matrix columns, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new SolverOptions();
        using var run = new Run(options, cancellationToken);
        ArgumentNullException.ThrowIfNull(basis);
        Require.Finite(basis.Values, nameof(basis), basis.Rows);
        var data = new ScaledData(columns, nameof(columns));
        Require.That(basis.Rows == columns.Rows, nameof(columns), $"The new columns have {columns.Rows} rows, and the basis has {basis.Rows}.");

        var known = columns.Values.ToArray();
        Vectors.Threshold(known, 0, 0, known);
        var svd = FullSvd.Of(run.Workspace, basis.View).Export();
        var (lowRank, sparse) = (new Matrix(columns.Rows, columns.Columns), new Matrix(columns.Rows, columns.Columns));
        var coefficients = new Matrix(basis.Columns, columns.Columns);
        if (svd.Rank == 0 || data.Norm == 0)
        {
            known.CopyTo(sparse.Values);
            var size = Vectors.AbsoluteSum(known);
            return new RobustProjectionResult(run, Outcome.Trivial with { Objective = size, LowerBound = size }, null, lowRank, sparse, coefficients);
        }

        WarnOfThinColumns(run, columns, svd.Rank);
        var span = new ColumnwiseOperator(svd.U, columns.Columns);
        var map = data.Mask() is { } mask ? LinearOperator.Compose(mask, span) : span;
        var answer = CompositeSolver.Solve(new Problem(svd.Rank, columns.Columns).Minimize(Norm.L1, 1, map, known), run);
        span.Forward(run.Workspace, answer.X.Values, lowRank.Values);
        Factors.ScaleRows([.. svd.SingularValues.Select(value => 1 / value)], answer.X.View, answer.X.View);
        run.Workspace.Context.Multiply(svd.V.View, answer.X.View, coefficients.View);
        var outcome = SparsePart.Extract(data, lowRank, new RobustPcaOptions(options), answer.Outcome, sparse);
        return new RobustProjectionResult(run, outcome, answer.WarmStart, lowRank, sparse, coefficients);
    }

    private static void WarnOfThinColumns(Run run, Matrix columns, int rank)
    {
        var thin = Enumerable.Range(0, columns.Columns).Where(j => columns.Rows - Vectors.TallyOf(columns.Column(j), 0).MissingCount <= rank).ToList();
        if (thin.Count > 0)
        {
            run.Warn(
                $"{thin.Count} of the new columns (the first is column {thin[0]}, counted from 0) have no more observed cells than the rank, "
                + $"{rank}. No outlier can show there, and their gaps are not determined.");
        }
    }
}

/// <summary>New columns split against a known subspace.</summary>
public sealed class RobustProjectionResult : SolverResult
{
    internal RobustProjectionResult(Run run, Outcome outcome, WarmStart? warmStart, Matrix lowRank, Matrix sparse, Matrix coefficients)
        : base(run, outcome, warmStart) => (LowRank, Sparse, Coefficients) = (lowRank, sparse, coefficients);

    /// <summary>The part that lies in the subspace. It also fills the missing cells.</summary>
    public Matrix LowRank { get; }

    /// <summary>The outliers, and zero on the missing cells.</summary>
    public Matrix Sparse { get; }

    /// <summary>The C for which <see cref="LowRank"/> is basis · C.</summary>
    public Matrix Coefficients { get; }
}
