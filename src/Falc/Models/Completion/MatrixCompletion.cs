using System.Diagnostics.CodeAnalysis;
using Falc.General;
using Falc.Interop;
using Falc.Models;
using Falc.Solver;
using Falc.Spectral;

namespace Falc;

/// <summary>Fills in a matrix by minimizing ‖X‖* subject to ‖X − M‖₂ ≤ δ on the observed cells. The whole matrix is never formed.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first, required argument, so no call is ambiguous.")]
public static class MatrixCompletion
{
    /// <summary>Completes a matrix in which NaN marks a missing cell.</summary>
    public static CompletionResult Solve(Matrix data, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve(() => Observations.Listed(data), options ?? new(), cancellationToken);

    /// <summary>Completes a matrix of which only the listed cells are observed. Repeats of a cell are averaged, with a warning.</summary>
    public static CompletionResult Solve(
        SparseMatrix data, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve(() => data, options ?? new(), cancellationToken);

    /// <summary>Solves for each noise allowance in turn, each from the answer before. Falling values suit the warm starts best.</summary>
    public static IEnumerable<CompletionResult> SolveNoisePath(
        Matrix data, IEnumerable<double> noises, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        SolveNoisePath(Observations.Listed(data), noises, options, cancellationToken);

    /// <inheritdoc cref="SolveNoisePath(Matrix, IEnumerable{double}, CompletionOptions?, CancellationToken)"/>
    public static IEnumerable<CompletionResult> SolveNoisePath(
        SparseMatrix data, IEnumerable<double> noises, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        WarmPath.Follow(
            noises, options ?? new(), (noise, start) => Solve(data, start with { Noise = noise, ChooseNoise = false }, cancellationToken));

    /// <summary>Solves under the run's current options.</summary>
    internal static (Outcome Outcome, LowRankMatrix Factors, WarmStart? WarmStart) Fit(Run run, Observations cells, double noise)
    {
        if (Vectors.Norm(cells.Values) <= noise)
            return (Outcome.Trivial, LowRankMatrix.Zero(cells.Rows, cells.Columns), null);
        if (run.Options.PaperSchedule is not null)
        {
            var problem = new Problem(cells.Rows, cells.Columns).Minimize(Norm.Nuclear);
            int[] indices = [.. Enumerable.Range(0, cells.Count).Select(k => cells.Row(k) + (cells.Column(k) * cells.Rows))];
            var answer = CompositeSolver.Solve(
                problem.SubjectTo(LinearOperator.Select(problem.Size, indices), cells.Values, ConvexSet.L2Ball(noise)), run);
            return (answer.Outcome, FullSvd.Of(run.Workspace, answer.X.View).Export(answer.Rank ?? int.MaxValue), answer.WarmStart);
        }

        using var buffers = run.Workspace.Scope();
        var model = new CompletionModel(run, cells, noise);
        var schedule = new AdaptiveSchedule();
        var outcome = AugmentedLagrangian.Solve(model, schedule, run, model.Save);
        model.SetPenalty(schedule.WarmPenalty ?? model.Penalty);
        return (outcome, model.KeptFactors(), model.Save());
    }

    /// <summary>Chooses what the options leave open, and completes the cells in their own units.</summary>
    internal static Completion Complete(Run run, Observations cells, CompletionOptions options)
    {
        var choice = options.ChooseNoise
            ? NoiseChoice.Make(run, cells, options with { Checkpoint = null })
            : new NoiseChoice(options.Noise, options.Center == true, options.ScaleColumns == true);
        var baseline = new Baseline(cells, choice.IsCentred, choice.IsScaled);
        run.Next(options with { WarmStart = options.WarmStart ?? choice.Start });
        var (outcome, factors, warmStart) = Fit(run, baseline.Remove(cells), choice.Noise);
        if (choice.Limit is { } limit)
        {
            run.Warn("The choice of the noise was cut short, so it may be too large.");
            outcome = outcome with { Status = limit };
        }
        else if (factors.Rank == 0 && options.Noise > 0 && outcome.Status == SolverStatus.Optimal)
        {
            run.Warn("The noise allowance covers all of the data, so the low-rank part is zero.");
        }

        return new Completion(outcome, warmStart, baseline.AddTo(run.Workspace, factors), choice, baseline.Scales);
    }

    private static CompletionResult Solve(Func<SparseMatrix> data, CompletionOptions options, CancellationToken cancellation)
    {
        using var run = new Run(options, cancellation);
        Require.NotNegative(options.Noise, nameof(options.Noise));
        var cells = Observations.From(data(), run);
        var completion = Complete(run, cells, options);
        if (!options.IsPicture)
        {
            var isUnitFree = completion.Choice.IsScaled || (options.ChooseNoise && options.ScaleColumns is null);
            TableWarnings.ForCompletion(run, cells, isUnitFree);
        }

        return new CompletionResult(run, completion);
    }
}
