using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Text;

namespace Falc.Cli.Commands;

/// <summary><c>falc recommend</c>: predicted ratings, and the best unseen items for each user.</summary>
internal sealed class RecommendCommand : Command
{
    private readonly Argument<string> _ratings =
        new("RATINGS") { Description = "Lines of user, item and rating, or of user and item alone; or a matrix with a user in each row." };
    private readonly Option<int?> _top = NumberOption.Count("--top", "How many items to suggest to each user. Default: 10.", least: 0);
    private readonly Option<string> _predict = Predictions.Option();
    private readonly Option<bool> _ignoreValues =
        new("--ignore-values") { Description = "Learn only from which items each user chose, as suits play counts or amounts." };
    private readonly Option<string> _model = new("--model")
    {
        Description = "RATINGS holds new users. Fit them to this earlier result, without a refit.",
        HelpName = "DIR",
    };
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public RecommendCommand()
        : base("recommend", "Suggest items to each user, and predict ratings.")
    {
        Arguments.Add(_ratings);
        this.AddOptions(_top, _predict, _ignoreValues, _model);
        _solve = new SolveOptions(this, isTask: true);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples("falc recommend ratings.csv --predict wanted.csv", "falc recommend new-users.csv --model ratings-recommend");
        SetAction(Run);
    }

    private static MatrixData Listed(Job job, string path, MatrixData input)
    {
        var cells = input.Sparse ?? Models.Observations.Listed(input.Dense!);
        var rated = Recommendation.Rated(cells);
        if (rated.Count < cells.Count)
            job.Note(path, "a matrix without gaps, so its zeros count as not rated");
        return input.WithCells(rated);
    }

    private static void Describe(RecommendationResult result, Outputs outputs, MatrixData input, int top)
    {
        var suggestions = top > 0 ? result.Top(top) : [];
        var page = new RecommendPage(input, result, suggestions);
        outputs.Add("recommendations.csv", stream => TableColumn.Write(
            stream,
            input.Dialect,
            suggestions.Count,
            TableColumn.OfLabels("user", input.RowLabels, k => suggestions[k].User),
            TableColumn.OfLabels("item", input.ColumnLabels, k => suggestions[k].Item),
            TableColumn.OfNumbers("score", k => suggestions[k].Score)));
        outputs.Details.AddRange(
            ("heldOutError", result.HeldOutError ?? double.NaN),
            ("meanError", result.MeanError ?? double.NaN),
            ("heldOutPrecision", result.HeldOutPrecision ?? double.NaN),
            ("popularityPrecision", result.PopularityPrecision ?? double.NaN));
        SavedCatalogue.Write(outputs, input, result.Catalogue);
        outputs.Headline = page.Headline;
        outputs.Findings.AddRange(page.Tests());
        outputs.Task = page.Build;
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_ratings);
        var earlier = parsed.GetValue(_model) is { } folder ? new SavedCatalogue(folder) : null;
        using var job = new Job(parsed, _solve, path, parsed.GetValue(_predict), parsed.GetValue(_model));
        job.UseLooseDefaults();
        var read = _layout.Read(parsed, job, path, _reading.ToReadOptions(parsed), InputLayout.Auto, allowsPairs: true);
        var input = Listed(job, path, read);
        input = earlier?.Align(job, path, input) ?? input;
        var predictions = Predictions.Read(job, parsed.GetValue(_predict), input);
        var options = new RecommendationOptions(job.SolverFor(input)) { IgnoreValues = parsed.GetValue(_ignoreValues) || !read.HasValues };
        var answer = earlier is null
            ? Recommendation.Solve(input.Sparse!, options, job.Cancellation)
            : Recommendation.SolveForNewUsers(earlier.Catalogue, input.Sparse!, options);
        return job.Finish("Recommendations", input.OutputFormat, answer, (result, outputs) =>
        {
            Describe(result, outputs, input, parsed.GetValue(_top) ?? 10);
            predictions?.Write(outputs, result.Predict);
        });
    }
}
