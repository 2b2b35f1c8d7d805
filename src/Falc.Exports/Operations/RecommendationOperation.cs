using Falc.Tasks;

namespace Falc.Exports.Operations;

/// <summary>
/// Suggestions and predicted ratings. With an earlier reply's model, the ratings are those of new users; with the model alone,
/// its own users are asked about again.
/// </summary>
internal static class RecommendationOperation
{
    private const int UsualTop = 10;
    private const string Ratings = "ratings";
    private const string Items = "Model.Items";
    private const string Scale = "Model.Scale";
    private const string Tastes = "Model.Tastes";
    private const string Seen = "Model.Seen";

    public static void Run(Call call)
    {
        var given = call.Arguments;
        var catalogue = given.Has(Items) ? CatalogueOf(given) : null;
        var isAskedAgain = catalogue is not null && !given.Has(Ratings) && !given.IsSparse(Ratings);
        var ratings = isAskedAgain ? given.Sparse(Seen) : Listed(given);
        var tastes = isAskedAgain ? given.Dense(Tastes) : null;
        Require.Length(tastes?.Columns ?? ratings.Rows, ratings.Rows, Tastes);
        var top = given.Count("Top") ?? UsualTop;
        var predicts = given.Has("Users") | given.Has("Items");
        var ignoresValues = given.Flag(nameof(RecommendationOptions.IgnoreValues)) ?? false;
        var options = new RecommendationOptions(call.TaskOptions()) { IgnoreValues = ignoresValues };
        var result = catalogue is null
            ? Recommendation.Solve(ratings, options, call.Cancellation)
            : Recommendation.SolveForNewUsers(catalogue, ratings, options, tastes);

        var reply = isAskedAgain ? call.Answer() : Describe(call.Answer(result), result, ratings);
        var best = top > 0 ? result.Top(top) : [];
        reply.Positions("Recommendations.User", [.. best.Select(suggestion => suggestion.User)])
            .Positions("Recommendations.Item", [.. best.Select(suggestion => suggestion.Item)])
            .Vector("Recommendations.Score", best.Select(suggestion => suggestion.Score));
        if (!predicts)
            return;
        reply.Vector("Predictions", CompletionOperation.AtPairs(given, ("Users", result.Users), ("Items", result.Items), result.Predict));
    }

    private static SparseMatrix Listed(Arguments given) => given.IsSparse(Ratings) && !given.IsComplex(Ratings)
        ? given.Sparse(Ratings)
        : Recommendation.Rated(CompletionOperation.Listed(given.Required(Ratings)));

    private static Catalogue CatalogueOf(Arguments given) => Catalogue.FromTable(
        given.Dense(Items),
        given.Required(Tastes).Rows,
        given.Optional(Scale)?.ToVector().ToArray() is [var lowest, var highest, > 0 and var noise] ? new(lowest, highest, noise) : null);

    private static Reply Describe(Reply reply, RecommendationResult result, SparseMatrix ratings) => reply
        .Flag(nameof(result.HasRatings), result.HasRatings)
        .Number(nameof(result.HeldOutError), result.HeldOutError)
        .Number(nameof(result.MeanError), result.MeanError)
        .Number(nameof(result.HeldOutPrecision), result.HeldOutPrecision)
        .Number(nameof(result.PopularityPrecision), result.PopularityPrecision)
        .Matrix(Items, result.Catalogue.ToTable())
        .Vector(Scale, result.Catalogue.Scale is { } scale ? new List<double> { scale.Lowest, scale.Highest, scale.Noise } : null)
        .Matrix(Tastes, result.Tastes)
        .Vector($"{Seen}.Shape", new double[] { ratings.Rows, ratings.Columns })
        .Positions($"{Seen}.Rows", ratings.RowIndices.ToArray())
        .Positions($"{Seen}.Columns", ratings.ColumnIndices.ToArray())
        .Vector($"{Seen}.Values", ratings.Values.ToArray());
}
