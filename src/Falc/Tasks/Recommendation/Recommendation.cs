using Falc.Models;
using Falc.Solver;
using Falc.Tasks;

namespace Falc;

/// <summary>Predicts ratings and suggests items, from a list of what users rated or chose. The whole matrix is never formed.</summary>
public static class Recommendation
{
    /// <summary>Predictions that leave more than this share of the mean rating's error are no better than it.</summary>
    private const double Useful = 0.98;

    /// <summary>
    /// Learns from cells with a user in each row and an item in each column. If all have one value, they list what each user chose.
    /// </summary>
    public static RecommendationResult Solve(
        SparseMatrix ratings, RecommendationOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new RecommendationOptions();
        using var run = new Run(options, cancellationToken);
        ArgumentNullException.ThrowIfNull(ratings);
        var hasRatings = !options.IgnoreValues && HasSeveralValues(ratings);
        var cells = Checked(run, ratings, hasRatings);
        Require.That(
            cells.Count >= NoiseChoice.FewestCells && cells.Rows > 1 && cells.Columns > 1,
            nameof(ratings),
            $"Recommending takes at least two users, two items and {NoiseChoice.FewestCells} ratings or choices. "
            + $"There are {cells.Rows}, {cells.Columns} and {cells.Count}.");

        var choices = ChoiceFit.Make(run, cells, options with { PaperSchedule = null, WarmStart = null });
        var outcome = choices.Outcome with { Status = run.Limit ?? choices.Outcome.Status };
        var catalogue = choices.Catalogue;
        var isUseful = catalogue.Choices.Rows > 0;
        ColumnPrior? prior = null;
        NoiseChoice? choice = null;
        if (hasRatings)
        {
            TableWarnings.ForRatings(run, cells.Values);
            var settings = new CompletionOptions(options) { ChooseNoise = true, ScaleColumns = false, WarmStart = null };
            var completion = MatrixCompletion.Complete(run, cells, settings);
            choice = completion.Choice;
            prior = new ColumnPrior(run.Workspace, completion.Factors.Transpose());
            catalogue = catalogue with { Scale = ScaleOf(ratings, choice), MeanRatings = prior.Mean, Tastes = prior.Loadings() };
            outcome = outcome.Status == SolverStatus.Optimal ? completion.Outcome : outcome;
            isUseful = choice.HeldOutError < Useful * choice.ConstantError;
        }

        if (!isUseful)
            run.Warn(run.Limit is null ? Useless(hasRatings) : "The fit was cut short, and does no better than a trivial answer.");
        return new RecommendationResult(run, outcome, AudienceOf(run, catalogue, cells, prior?.Coefficients))
        {
            HeldOutError = choice?.HeldOutError,
            MeanError = choice?.ConstantError,
            HeldOutPrecision = choices.Precision,
            PopularityPrecision = choices.PopularityPrecision,
            IsUseful = isUseful,
        };
    }

    /// <summary>
    /// Predicts and suggests for other users without a refit. Each user's ratings are the conditional mean under the known users'
    /// mean and covariance, so a user with few ratings stays near the average.
    /// </summary>
    /// <param name="earlier">What was learnt from the known users.</param>
    /// <param name="ratings">A row for each new user, with the same items as columns.</param>
    public static RecommendationResult SolveForNewUsers(RecommendationResult earlier, SparseMatrix ratings)
    {
        ArgumentNullException.ThrowIfNull(earlier);
        return SolveForNewUsers(earlier.Catalogue, ratings, new RecommendationOptions());
    }

    /// <summary>The cells of a matrix that are ratings. In one without gaps, the zeros are what was not rated or chosen.</summary>
    internal static SparseMatrix Rated(SparseMatrix cells)
    {
        if (cells.Count != (long)cells.Rows * cells.Columns)
            return cells;
        int[] kept = [.. Enumerable.Range(0, cells.Count).Where(k => cells.Values[k] != 0)];
        return new SparseMatrix(
            cells.Rows,
            cells.Columns,
            Array.ConvertAll(kept, k => cells.RowIndices[k]),
            Array.ConvertAll(kept, k => cells.ColumnIndices[k]),
            Array.ConvertAll(kept, k => cells.Values[k]));
    }

    /// <summary>With the <paramref name="tastes"/> of an earlier result for the same ratings, this restores that result's users.</summary>
    internal static RecommendationResult SolveForNewUsers(
        Catalogue catalogue, SparseMatrix ratings, RecommendationOptions options, Matrix? tastes = null)
    {
        using var run = new Run(options, CancellationToken.None);
        ArgumentNullException.ThrowIfNull(ratings);
        Require.That(
            ratings.Columns == catalogue.Count,
            nameof(ratings),
            $"The new ratings have {ratings.Columns} items, and the earlier ones had {catalogue.Count}.");
        var cells = ratings.Count == 0
            ? new Observations(run.SliceOf(ratings.Rows, ratings.Columns), [], [], [])
            : Checked(run, ratings, hasRatings: catalogue.Scale is not null);

        // Choices without ratings say nothing about how much a user likes things.
        tastes ??= options.IgnoreValues ? new Matrix(catalogue.Tastes.Rows, ratings.Rows) : null;
        var (lowest, highest) = Range(ratings);
        if (tastes is null && catalogue.Scale is { } scale && (lowest < scale.Lowest || highest > scale.Highest))
            run.Warn($"Some new ratings lie outside the earlier range, {Require.Text(scale.Lowest)} to {Require.Text(scale.Highest)}.");
        return new RecommendationResult(run, Outcome.Trivial, AudienceOf(run, catalogue, cells, tastes));
    }

    /// <summary>Users and items without a cell are ordinary here, and so is choosing an item twice.</summary>
    private static Observations Checked(Run run, SparseMatrix ratings, bool hasRatings) =>
        Observations.From(ratings, run, warnsOfRepeats: hasRatings, warnsOfEmptyLines: false);

    private static Audience AudienceOf(Run run, Catalogue catalogue, Observations cells, Matrix? tastes) =>
        new(run.Workspace.Context, run.Options.Threads ?? Environment.ProcessorCount, catalogue, cells, tastes);

    private static bool HasSeveralValues(SparseMatrix ratings) => Range(ratings) is var (lowest, highest) && lowest < highest;

    private static (double Lowest, double Highest) Range(SparseMatrix ratings)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in ratings.Values)
            (low, high) = (double.MinNumber(low, value), double.MaxNumber(high, value));
        return (low, high);
    }

    private static RatingScale ScaleOf(SparseMatrix ratings, NoiseChoice choice)
    {
        var (lowest, highest) = Range(ratings);
        return new RatingScale(lowest, highest, Math.Max(choice.HeldOutError ?? 0, 1e-3 * (highest - lowest)));
    }

    private static string Useless(bool hasRatings) =>
        (hasRatings
            ? "The predictions do no better than the mean rating on held-out ratings. If the values are amounts, use --ignore-values."
            : "Personal lists do no better than the most popular items on held-out choices, so every user gets those.")
        + " More entries for each user and item would help.";
}
