using Falc.Cli.Solving;
using Falc.IO;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>What the report says about recommendations.</summary>
internal sealed class RecommendPage(MatrixData input, RecommendationResult result, IReadOnlyList<Suggestion> suggestions)
{
    private const int UsersShown = 8;
    private const int ItemsShown = 5;
    private const int MostSuggested = 10;

    public string Headline => $"Suggested {Count(suggestions.Count)} items to {Count(result.Users)} user{(result.Users == 1 ? "" : "s")}";

    /// <summary>What the held-out data showed, beside the trivial answers.</summary>
    public IEnumerable<string> Tests()
    {
        if (result is { HeldOutError: { } error, MeanError: { } meanError })
            yield return $"on held-out ratings the error is {Number(error, 3)}, and that of the mean rating {Number(meanError, 3)}";
        if (result is { HeldOutPrecision: { } precision, PopularityPrecision: { } popularity })
        {
            yield return $"{Number(100 * precision, 2)}% of the top suggestions were held-out choices, "
                + $"and {Number(100 * popularity, 2)}% of the most popular items";
        }
    }

    public TaskPage Build()
    {
        var tests = result.HeldOutPrecision is null
            ? "These users were fitted to what was learnt before, without a refit."
            : $"A tenth of the data was hidden as a test: {string.Join("; ", Tests())}.";
        var trivial = result.HasRatings ? "the mean rating" : "the most popular items";
        var verdict = result.IsUseful
            ? new Verdict("good", Headline, tests, "recommendations.csv lists each user's items, the best first. None is one they have.")
            : new Verdict("partial", $"{Headline}, but no better than {trivial}", tests, "Collect more entries for each user and item.");
        Tile?[] tiles =
        [
            new("Users", Count(result.Users), $"with {Count(input.Sparse?.Count ?? 0)} {(result.HasRatings ? "ratings" : "choices")}"),
            new("Items", Count(result.Items), $"{Count(suggestions.DistinctBy(suggestion => suggestion.Item).Count())} are suggested"),
            result is { HeldOutError: { } error, MeanError: { } mean }
                ? new("Error of a rating", Number(error, 3), $"the mean rating: {Number(mean, 3)}")
                : null,
            result is { HeldOutPrecision: { } hits, PopularityPrecision: { } popular }
                ? new("Hits in the top ten", $"{Number(100 * hits, 2)}%", $"the most popular items: {Number(100 * popular, 2)}%")
                : null,
        ];
        return new TaskPage(verdict, [.. tiles.OfType<Tile>()], Card("The first users", Examples()) + Card("Suggested most", Favourites()));
    }

    private string Examples()
    {
        string Name(Suggestion suggestion) => input.ColumnNames()[suggestion.Item]
            + (result.HasRatings ? $" ({Number(result.Predict(suggestion.User, suggestion.Item), 2)})" : "");
        var rows = suggestions.GroupBy(suggestion => suggestion.User).Take(UsersShown)
            .Select(list => ((string[])[input.RowNames()[list.Key], string.Join(", ", list.Take(ItemsShown).Select(Name))], 0.0));
        return suggestions.Count == 0
            ? "" : Table(["User", result.HasRatings ? "Best items, with the predicted rating" : "Best items"], rows);
    }

    private string Favourites()
    {
        var rows = suggestions.CountBy(suggestion => suggestion.Item).OrderByDescending(item => item.Value).Take(MostSuggested)
            .Select(item => ((string[])[input.ColumnNames()[item.Key], Count(item.Value)], (double)item.Value / result.Users));
        return suggestions.Count == 0 ? "" : Table(["Item", "Users"], rows) + Hint("A full bar means that every user gets the item.");
    }
}
