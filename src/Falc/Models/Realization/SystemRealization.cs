using Falc.General;
using Falc.Interop;
using Falc.Models;
using Falc.Solver;
using Falc.Spectral;

namespace Falc;

/// <summary>Finds a linear system of low order from its noisy impulse response.</summary>
public static class SystemRealization
{
    /// <summary>
    /// Minimizes the nuclear norm of the n×n Hankel matrix of a response whose first n samples lie within the noise of those
    /// given, then takes from it the smallest state-space model that it can fit within the noise.
    /// </summary>
    /// <param name="impulseResponse">The n samples, from time 0.</param>
    /// <param name="noise">The largest error in any sample (δ).</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the solve with its best iterate.</param>
    public static RealizationResult Solve(
        ReadOnlySpan<double> impulseResponse, double noise, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var run = new Run(options ?? new SolverOptions(), cancellationToken);
        var count = impulseResponse.Length;
        Require.That(count > 1, nameof(impulseResponse), $"An impulse response needs at least two samples, not {count}.");
        var largest = Require.Finite(impulseResponse, nameof(impulseResponse)).Largest;
        var box = ConvexSet.LInfinityBall(Require.NotNegative(noise, nameof(noise)));
        MemoryBudget.RequireCells((long)count * count, copies: 16, $"Realizing {count} samples");
        var hankel = new BalancedHankel(count);
        var given = LinearOperator.Compose(
            LinearOperator.Diagonal(hankel.Scales.AsSpan(0, count)),
            LinearOperator.Select(hankel.Columns, [.. Enumerable.Range(0, count)]));
        var problem = new Problem(hankel.Columns).Minimize(Norm.Nuclear, 1, hankel, rows: count).SubjectTo(given, impulseResponse, box);
        var answer = CompositeSolver.Solve(problem, run);

        var matrix = Matrix.Uninitialized(count, count);
        hankel.Forward(run.Workspace, answer.X.Values, matrix.Values);
        Vectors.Multiply(1, hankel.Scales, answer.X.Values, answer.X.Values);
        var allowed = noise + (10 * run.Options.Tolerance * largest);
        var model = StateSpaceFit.Smallest(
            run, FullSvd.Of(run.Workspace, matrix.View).Export(count - 1), impulseResponse.ToArray(), allowed);
        if (model.Error > allowed)
            run.Warn($"No model fits within the noise. The nearest, of order {model.A.Rows}, is off by up to {Require.Text(model.Error)}.");
        return new RealizationResult(run, answer, model);
    }
}

/// <summary>A state-space model whose impulse response at time k, from 0, is C · Aᵏ · B.</summary>
public sealed class RealizationResult : SolverResult
{
    internal RealizationResult(Run run, CompositeAnswer answer, StateSpaceModel model)
        : base(run, answer.Outcome, answer.WarmStart) => (Response, (A, B, C, FitError)) = (answer.X, model);

    /// <summary>The minimizer: 2n − 1 samples, as one column.</summary>
    public Matrix Response { get; }

    /// <summary>The state matrix.</summary>
    public Matrix A { get; }

    /// <summary>The input matrix, one column.</summary>
    public Matrix B { get; }

    /// <summary>The output matrix, one row.</summary>
    public Matrix C { get; }

    /// <summary>The number of states.</summary>
    public int Order => A.Rows;

    /// <summary>The largest difference between the model's impulse response and the given samples.</summary>
    public double FitError { get; }
}
