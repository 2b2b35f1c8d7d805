using Falc.Solver;
using Falc.Tasks;

namespace Falc;

/// <summary>An item for a user.</summary>
/// <param name="User">The user's row, from 0.</param>
/// <param name="Item">The item's column, from 0.</param>
/// <param name="Score">Larger is better. It orders one user's items, and is not a rating.</param>
public readonly record struct Suggestion(int User, int Item, double Score);

/// <summary>What was learnt about users and items. The status is that of the last convex solve, or of one that a limit ended.</summary>
public sealed class RecommendationResult : SolverResult
{
    private readonly Audience _audience;

    internal RecommendationResult(Run run, Outcome outcome, Audience audience)
        : base(run, outcome, null) => _audience = audience;

    /// <summary>The number of users.</summary>
    public int Users => _audience.Count;

    /// <summary>The number of items.</summary>
    public int Items => _audience.Catalogue.Count;

    /// <summary>Whether there are ratings, and not only choices.</summary>
    public bool HasRatings => _audience.Catalogue.Scale is not null;

    /// <summary>The root mean square error on held-out ratings; null without ratings, and for added users.</summary>
    public double? HeldOutError { get; internal init; }

    /// <summary>The same for predicting the mean rating throughout.</summary>
    public double? MeanError { get; internal init; }

    /// <summary>The share of a user's top ten that is among the tenth of their choices that was held out; null for added users.</summary>
    public double? HeldOutPrecision { get; internal init; }

    /// <summary>The same for suggesting the most popular items to all.</summary>
    public double? PopularityPrecision { get; internal init; }

    internal Catalogue Catalogue => _audience.Catalogue;

    internal Matrix Tastes => _audience.Tastes;

    /// <summary>Whether the answer is shown to beat the mean rating or, without ratings, the most popular items.</summary>
    internal bool IsUseful { get; init; } = true;

    /// <summary>
    /// A user's rating of an item, within the range of the known ratings. Without ratings, an affinity from 0 to 1. A user or an
    /// item of −1 stands for an unknown one.
    /// </summary>
    public double Predict(int user, int item) => _audience.Predict(
        user == -1 ? user : Matrix.CheckIndex(user, Users, nameof(user)), item == -1 ? item : Matrix.CheckIndex(item, Items, nameof(item)));

    /// <summary>For each user in turn, up to this many items that they have not rated or chosen, the best first.</summary>
    public IReadOnlyList<Suggestion> Top(int count) => TopOf([.. Enumerable.Range(0, Users)], count);

    /// <summary>The same for one user.</summary>
    public IReadOnlyList<Suggestion> TopFor(int user, int count) => TopOf([Matrix.CheckIndex(user, Users, nameof(user))], count);

    private List<Suggestion> TopOf(int[] users, int count)
    {
        Require.Positive(count, nameof(count));
        MemoryBudget.RequireCells((long)users.Length * Math.Min(count, Items), copies: 4, $"A list of {count} items for each user");
        using var workspace = new Workspace(_audience.Threads);
        return _audience.Top(workspace.Context, users, count);
    }
}
