using Falc.General;
using Falc.Interop;
using Falc.Models;
using Falc.Operators;
using Falc.Solver;

namespace Falc;

/// <summary>Sparse principal components by a semidefinite relaxation: minimizes ‖X − Σ‖_F + μ ‖X‖₁ + ν tr X subject to X ⪰ 0.</summary>
public static class SparsePca
{
    /// <summary>Finds sparse components of a covariance matrix.</summary>
    /// <param name="covariance">Σ, which must be symmetric.</param>
    /// <param name="sparsity">μ: larger values give more zeros. Useful ones start near 1 / (the number of variables).</param>
    /// <param name="trace">ν: larger values give fewer components. From 1 − μ on, the answer is zero.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the solve with its best iterate.</param>
    public static SparsePcaResult Solve(
        Matrix covariance, double sparsity, double trace, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var run = new Run(options ?? new SolverOptions(), cancellationToken);
        RequireSymmetric(covariance, Require.Square(covariance, nameof(covariance)).Largest);
        Require.NotNegative(trace, nameof(trace));
        var side = covariance.Rows;
        var diagonal = new Matrix(side, side);
        for (var i = 0; i < side; i++)
            diagonal[i, i] = trace;
        var problem = new Problem(side, side)
            .Minimize(Norm.Frobenius, offset: covariance.Values)
            .Minimize(Norm.L1, Require.NotNegative(sparsity, nameof(sparsity)))
            .MinimizeLinear(diagonal.Values)
            .SubjectTo(ConvexSet.PositiveSemidefinite);
        var answer = CompositeSolver.Solve(problem, run);

        var x = answer.X.Transpose();
        Vectors.Combine(0.5, x.Values, 0.5, answer.X.Values, x.Values);
        var floor = 100 * Math.Max(answer.Outcome.Residual, run.Options.Tolerance / 10) * Vectors.Norm(covariance.Values);
        var loadings = Loadings.Of(run.Workspace.Context, x, Math.Min(floor, 1e-2 * Vectors.Norm(covariance.Values)));
        if (loadings.Columns == 0)
            run.Warn("The sparsity and trace weights are so large that no component is left. Try smaller ones.");
        return new SparsePcaResult(run, answer, x, loadings, Loadings.ExplainedVariance(loadings, covariance));
    }

    /// <summary>
    /// Finds one component for each count. A semidefinite relaxation chooses each one's variables, and a refit exchanges some and
    /// sets the loadings. The proof covers the relaxations alone. A warm start is not used.
    /// </summary>
    /// <param name="covariance">Σ, which must be symmetric.</param>
    /// <param name="nonzeros">How many variables each component uses.</param>
    /// <param name="options">Null for the defaults of a task.</param>
    /// <param name="cancellationToken">Stops with the best components so far.</param>
    public static SparseComponents WithNonzeros(
        Matrix covariance, IReadOnlyList<int> nonzeros, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var run = new Run((options ?? TaskOptions.Defaults) with { WarmStart = null }, cancellationToken);
        RequireSymmetric(covariance, Require.Square(covariance, nameof(covariance)).Largest);
        ArgumentNullException.ThrowIfNull(nonzeros);
        var side = covariance.Rows;
        Require.That(
            nonzeros.Count >= 1 && nonzeros.Count <= side,
            nameof(nonzeros),
            $"There are {nonzeros.Count} counts of nonzeros, and {side} variables allow from 1 to {side} components.");
        for (var k = 0; k < nonzeros.Count; k++)
        {
            Require.That(
                nonzeros[k] >= 1 && nonzeros[k] <= side,
                nameof(nonzeros),
                $"Component {k + 1} is to have {nonzeros[k]} nonzeros, and {side} variables allow from 1 to {side}.");
        }

        return SparseComponents.Find(run, covariance, nonzeros);
    }

    /// <summary>The samples, less their own means, times the loadings: a sample in each row and a component in each column.</summary>
    public static Matrix Scores(Matrix samples, Matrix loadings)
    {
        Require.Cells(samples, nameof(samples));
        Require.Cells(loadings, nameof(loadings));
        Require.That(
            loadings.Rows == samples.Columns,
            nameof(loadings),
            $"The loadings have {loadings.Rows} rows and the samples {samples.Columns} columns. Both need one for each variable.");
        using var context = new NativeContext(1);
        var scores = Matrix.Uninitialized(samples.Rows, loadings.Columns);
        context.Multiply(CentringOperator.Centred(samples).View, loadings.View, scores.View);
        return scores;
    }

    /// <summary>The sample covariance of data with one sample in each row and one variable in each column.</summary>
    public static Matrix Covariance(Matrix samples)
    {
        Require.Cells(samples, nameof(samples));
        Require.That(samples.Rows > 1, nameof(samples), "A covariance needs at least two samples, one in each row.");
        MemoryBudget.RequireCells((long)samples.Columns * samples.Columns, copies: 1, $"The covariance of {samples.Columns} variables");
        var centred = CentringOperator.Centred(samples);
        using var context = new NativeContext(Environment.ProcessorCount);
        var covariance = Matrix.Uninitialized(samples.Columns, samples.Columns);
        context.Multiply(centred.View.T, centred.View, covariance.View, 1.0 / (samples.Rows - 1));
        return covariance;
    }

    private static void RequireSymmetric(Matrix covariance, double largest)
    {
        for (var column = 0; column < covariance.Columns; column++)
        {
            for (var row = 0; row < column; row++)
            {
                if (Math.Abs(covariance[row, column] - covariance[column, row]) > 1e-3 * largest)
                {
                    throw new ArgumentException(
                        $"The covariance is not symmetric: it has {Require.Text(covariance[row, column])} at row {row}, column {column} "
                        + $"(counted from 0), and {Require.Text(covariance[column, row])} opposite.",
                        nameof(covariance));
                }
            }
        }
    }
}

/// <summary>Sparse principal components.</summary>
public sealed class SparsePcaResult : SolverResult
{
    internal SparsePcaResult(Run run, CompositeAnswer answer, Matrix x, Matrix loadings, (double[] Variances, double Total) explained)
        : base(run, answer.Outcome, answer.WarmStart)
    {
        X = x;
        Loadings = loadings;
        ExplainedVariance = explained.Variances;
        TotalVariance = explained.Total;
    }

    /// <summary>The minimizer: a sparse, low-rank estimate of the covariance.</summary>
    public Matrix X { get; }

    /// <summary>The eigenvectors of X as columns, strongest first, with exact zeros.</summary>
    public Matrix Loadings { get; }

    /// <summary>The variance that each component adds to those before it. Correlated components share none twice.</summary>
    public IReadOnlyList<double> ExplainedVariance { get; }

    /// <summary>The trace of the covariance.</summary>
    public double TotalVariance { get; }
}
