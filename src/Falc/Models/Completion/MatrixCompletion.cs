using System.Diagnostics.CodeAnalysis;
using Falc.General;
using Falc.Models;
using Falc.Solver;
using Falc.Spectral;
using Falc.Spread;

namespace Falc;

/// <summary>
/// Fills in a matrix by minimizing ‖X‖* subject to ‖X − M‖₂ ≤ δ on the observed cells, or with a penalty ½ ‖X − M‖² there + λ ‖X‖*.
/// The whole matrix is never formed.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first, required argument, so no call is ambiguous.")]
public static class MatrixCompletion
{
    /// <summary>Completes a matrix in which NaN marks a missing cell.</summary>
    public static CompletionResult Solve(Matrix data, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve(run => Listed(run, data), options ?? new(), cancellationToken);

    /// <summary>Completes a matrix of which only the listed cells are observed. Repeats of a cell are averaged, with a warning.</summary>
    public static CompletionResult Solve(
        SparseMatrix data, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve(_ => data, options ?? new(), cancellationToken);

    /// <summary>Solves for each noise allowance in turn, each from the answer before. Falling values suit the warm starts best.</summary>
    public static IEnumerable<CompletionResult> SolveNoisePath(
        Matrix data, IEnumerable<double> noises, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        SolveNoisePath(Listed(data, options), noises, options, cancellationToken);

    /// <inheritdoc cref="SolveNoisePath(Matrix, IEnumerable{double}, CompletionOptions?, CancellationToken)"/>
    public static IEnumerable<CompletionResult> SolveNoisePath(
        SparseMatrix data, IEnumerable<double> noises, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        WarmPath.Follow(
            noises, options ?? new(), (noise, start) => Solve(data, start with { Noise = noise, ChooseNoise = false }, cancellationToken));

    /// <summary>Solves for each penalty in turn, each from the answer before. Falling values suit the warm starts best.</summary>
    public static IEnumerable<CompletionResult> SolvePenaltyPath(
        Matrix data, IEnumerable<double> penalties, CompletionOptions? options = null, CancellationToken cancellationToken = default) =>
        SolvePenaltyPath(Listed(data, options), penalties, options, cancellationToken);

    /// <inheritdoc cref="SolvePenaltyPath(Matrix, IEnumerable{double}, CompletionOptions?, CancellationToken)"/>
    public static IEnumerable<CompletionResult> SolvePenaltyPath(
        SparseMatrix data, IEnumerable<double> penalties, CompletionOptions? options = null,
            CancellationToken cancellationToken = default) =>
        WarmPath.Follow(
            penalties,
            options ?? new(),
            (penalty, start) => Solve(data, start with { Penalty = penalty, ChoosePenalty = false }, cancellationToken));

    /// <summary>Solves under the run's current options, with a noise allowance or else a penalty.</summary>
    internal static (Outcome Outcome, LowRankMatrix Factors, WarmStart? WarmStart) Fit(
        Run run, Observations cells, double noise, double? penalty = null)
    {
        if (cells.Team.Norm(cells.Values) <= noise)
            return (Outcome.Trivial, LowRankMatrix.Zero(cells.Rows, cells.Columns), null);
        if (run.Options.PaperSchedule is not null)
        {
            var problem = new Problem(cells.Rows, cells.Columns).Minimize(Norm.Nuclear, penalty ?? 1);
            int[] indices = [.. Enumerable.Range(0, cells.Count).Select(k => cells.Row(k) + (cells.Column(k) * cells.Rows))];
            var seen = LinearOperator.Select(problem.Size, indices);
            var answer = CompositeSolver.Solve(Misfit.Add(problem, seen, cells.Values, noise, penalty), run);
            return (answer.Outcome, FullSvd.Of(run.Workspace, answer.X.View).Export(answer.Rank ?? int.MaxValue), answer.WarmStart);
        }

        using var buffers = run.Workspace.Scope();
        var model = new CompletionModel(run, cells, noise, penalty ?? 0);
        var schedule = new AdaptiveSchedule();
        var outcome = AugmentedLagrangian.Solve(model, schedule, run, model.Save);
        model.SetPenalty(schedule.WarmPenalty ?? model.Penalty);
        return (outcome, model.KeptFactors(), model.Save());
    }

    /// <summary>Chooses what the options leave open, and completes the cells in their own units.</summary>
    internal static Completion Complete(Run run, Observations cells, CompletionOptions options)
    {
        var choice = options.ChooseNoise || options.ChoosePenalty
            ? NoiseChoice.Make(run, cells, options with { Checkpoint = null })
            : new NoiseChoice(options.Noise, options.Center == true, options.ScaleColumns == true);
        var baseline = new Baseline(cells, choice.IsCentred, choice.IsScaled);
        run.Next(options with { WarmStart = options.WarmStart ?? choice.Start });
        var rest = baseline.Remove(cells);
        var penalty = options.ChoosePenalty ? choice.Penalty ?? Units.For(2 * rest.Team.Norm(rest.Values)) : options.Penalty;
        choice = choice with { Noise = penalty is null ? choice.Noise : 0, Penalty = penalty };
        var (outcome, factors, warmStart) = Fit(run, rest, choice.Noise, penalty);
        if (choice.Limit is { } limit)
        {
            run.Warn($"The choice of the {(penalty is null ? "noise" : "penalty")} was cut short, so it may be too large.");
            outcome = outcome with { Status = limit };
        }
        else if (factors.Rank == 0 && (options.Noise > 0 || options.Penalty > 0) && outcome.Status == SolverStatus.Optimal)
        {
            run.Warn(penalty is null
                ? "The noise allowance covers all of the data, so the low-rank part is zero."
                : "The penalty is above the data's largest singular value, so the low-rank part is zero. Lower it.");
        }

        return new Completion(outcome, warmStart, baseline.AddTo(run.Workspace, factors), choice, baseline.Scales);
    }

    private static SparseMatrix Listed(Run run, Matrix data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Observations.Listed(data, run.SliceOf(data.Rows, data.Columns));
    }

    private static SparseMatrix Listed(Matrix data, CompletionOptions? options) => options?.Communicator is null
        ? Observations.Listed(data)
        : Run.MaybeSpread(options, run => Listed(run, data), CancellationToken.None);

    private static CompletionResult Solve(Func<Run, SparseMatrix> data, CompletionOptions options, CancellationToken cancellation) =>
        Run.MaybeSpread(options, run => Solve(run, data, options), cancellation);

    private static CompletionResult Solve(Run run, Func<Run, SparseMatrix> data, CompletionOptions options)
    {
        Misfit.Check(options.Noise, options.Penalty, options.ChoosePenalty, options.ChooseNoise);
        run.Team.RequireSame(nameof(options), "noise and the penalty", options.Noise, options.Penalty ?? 0);
        var cells = Observations.From(data(run), run);
        var completion = Complete(run, cells, options);
        if (!options.IsPicture)
        {
            var isUnitFree = completion.Choice.IsScaled || ((options.ChooseNoise || options.ChoosePenalty) && options.ScaleColumns is null);
            TableWarnings.ForCompletion(run, cells, isUnitFree);
        }

        return new CompletionResult(run, completion);
    }
}
