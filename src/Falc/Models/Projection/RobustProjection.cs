using Falc.General;
using Falc.Interop;
using Falc.Models;
using Falc.Operators;
using Falc.Solver;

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
        using var run = new Run(options ?? new SolverOptions(), cancellationToken);
        var projector = new Projector(run, basis);
        var data = Checked(columns, basis.Rows);
        WarnOfThinColumns(run, columns, projector.Basis.Rank);
        return Result(run, data, projector, projector.Split(data));
    }

    /// <summary>
    /// Fills in new columns of a completed matrix, however few cells they have. It adds to the ℓ1 norm a quadratic term that
    /// draws each column toward the mean of the known ones, as strongly as their covariance and the noise call for.
    /// </summary>
    /// <param name="known">The completed matrix. For new rows, give its <see cref="LowRankMatrix.Transpose"/>.</param>
    /// <param name="columns">The new columns, in which NaN marks a missing cell.</param>
    /// <param name="noise">
    /// The standard deviation of a cell's error, such as <see cref="CompletionResult.HeldOutError"/>; null to estimate it. Zero says
    /// that the data is exact: columns with more than twice as many cells as the rank then need no prior.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the solve with its best iterate.</param>
    public static RobustProjectionResult SolveWithPrior(
        LowRankMatrix known,
        Matrix columns,
        double? noise = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(known);
        Require.NotNegative(noise ?? 0, nameof(noise));
        var data = Checked(columns, known.U.Rows);
        if (known.Rank == 0 || (noise == 0 && ThinColumns(columns, 2 * known.Rank).Count == 0))
            return Solve(known.U, columns, options, cancellationToken);

        using var run = new Run(options ?? new SolverOptions(), cancellationToken);
        var prior = new ColumnPrior(run.Workspace, known);
        var parts = SplitWithPrior(run, prior, data, noise > 0 ? noise.Value : prior.EstimateNoise(columns));
        return Result(run, data, new Projector(run, known.U), parts);
    }

    /// <summary>Divides each row by its scale, or multiplies it back, for samples of a table whose columns were scaled.</summary>
    internal static Matrix ScaleRows(Matrix matrix, double[]? scales, bool isBack)
    {
        if (scales is null)
            return matrix;
        var scaled = Matrix.Uninitialized(matrix.Rows, matrix.Columns);
        Spectral.Factors.ScaleRows(isBack ? scales : Vectors.Reciprocals(scales), matrix.View, scaled.View);
        return scaled;
    }

    private static ScaledData Checked(Matrix columns, int rows)
    {
        var data = new ScaledData(columns, nameof(columns));
        Require.That(rows == columns.Rows, nameof(columns), $"The new columns have {columns.Rows} rows, and the basis has {rows}.");
        return data;
    }

    private static RobustProjectionResult Result(Run run, ScaledData data, Projector projector, Decomposition parts)
    {
        if (!run.Options.IsPicture)
            NoiseWarning.CheckShare(run, data, parts.Sparse, "Only its largest entries are faults. The anomalies task lists those alone.");
        return new RobustProjectionResult(run, parts, projector.Coefficients(parts.LowRank));
    }

    /// <summary>Minimizes ‖errors‖₁ + (b / 2) ‖c‖² in the standardized coefficients c, where b is the noise's mean size.</summary>
    private static Decomposition SplitWithPrior(Run run, ColumnPrior prior, ScaledData data, double noise)
    {
        var (rows, count) = (data.Matrix.Rows, data.Matrix.Columns);
        int[] observed = [.. Enumerable.Range(0, rows * count).Where(cell => !double.IsNaN(data.Matrix.Values[cell]))];
        var expand = new ComposedOperator(
            ColumnwiseOperator.OfBasis(prior.Directions, count),
            new DiagonalOperator([.. Enumerable.Repeat(prior.Deviations, count).SelectMany(deviations => deviations)]));
        var problem = new Problem(prior.Deviations.Length, count)
            .MinimizeQuadratic(noise * Math.Sqrt(2 / Math.PI))
            .Minimize(
                Norm.L1,
                map: new ComposedOperator(new SelectOperator(rows * count, observed), expand),
                offset: Array.ConvertAll(observed, cell => data.Matrix.Values[cell] - prior.Mean[cell % rows]));
        var answer = CompositeSolver.Solve(problem, run);

        var lowRank = new Matrix(rows, count);
        expand.Forward(run.Workspace, answer.X.Values, lowRank.Values);
        for (var column = 0; column < count; column++)
            Vectors.Add(1, prior.Mean, lowRank.Column(column));
        var sparse = new Matrix(rows, count);
        var outcome = SparsePart.Extract(run.Workspace.Context, data, lowRank, new RobustPcaOptions(run.Options), answer.Outcome, sparse);
        return new Decomposition(outcome, answer.WarmStart, LowRankMatrix.Zero(rows, count), lowRank, sparse);
    }

    private static List<int> ThinColumns(Matrix columns, int most) =>
        [.. Enumerable.Range(0, columns.Columns).Where(j => columns.Rows - Vectors.TallyOf(columns.Column(j), 0).MissingCount <= most)];

    private static void WarnOfThinColumns(Run run, Matrix columns, int rank)
    {
        var thin = ThinColumns(columns, rank);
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
