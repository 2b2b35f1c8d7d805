using Falc.Models;
using Falc.Solver;
using Falc.Tests.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Tasks;

public class RecommendationTests
{
    [Theory]
    [InlineData(200, 80)]
    [InlineData(60, 160)]
    public void ChoicesLeadToUnseenItemsOfTheUsersOwnGroup(int users, int items)
    {
        var planted = new Planted(1);
        var chosen = Build(users, items, (i, j) => planted.Random.NextDouble() < (i % 4 == j % 4 ? 0.5 : 0.02) ? 1 : double.NaN);
        var result = Recommendation.Solve(Observations.Listed(chosen));
        var top = result.Top(3);

        Assert.Equal((SolverStatus.Optimal, false, 3 * users), (result.Status, result.HasRatings, top.Count));
        Assert.All(top, suggestion => Assert.Equal(double.NaN, chosen[suggestion.User, suggestion.Item]));
        Assert.InRange(top.Count(suggestion => suggestion.User % 4 == suggestion.Item % 4), 0.97 * top.Count, top.Count);
        Assert.Equal(top.Skip(15).Take(3).Select(suggestion => suggestion.Item), result.TopFor(5, 3).Select(suggestion => suggestion.Item));

        var newcomer = Recommendation.SolveForNewUsers(
            result, new SparseMatrix(2, items, new[] { 0, 0 }, new[] { 1, 5 }, new[] { 1.0, 1 }));
        Assert.All(newcomer.TopFor(0, 5), suggestion => Assert.Equal(1, suggestion.Item % 4));
        Assert.Equal(5, newcomer.TopFor(1, 5).Count);
    }

    [Fact]
    public void RatingsStayInRangeAndNewUsersBeatTheMean()
    {
        var planted = new Planted(2);
        var taste = planted.LowRank(260, 90, 2);
        var stars = Map(taste, value => Math.Clamp(Math.Round(3.3 + value + (0.4 * planted.Gaussian())), 1, 5));
        var known = planted.WithGaps(Build(200, 90, (i, j) => stars[i, j]), 0.7);
        var fresh = planted.WithGaps(Build(60, 90, (i, j) => stars[200 + i, j]), 0.88);
        var result = Recommendation.Solve(Observations.Listed(known));
        var added = Recommendation.SolveForNewUsers(result, Observations.Listed(fresh));

        double ErrorOf(Func<int, int, double> predict) => Length(Build(60, 90, (i, j) => predict(i, j) - stars[200 + i, j]));
        var constant = ErrorOf((_, _) => stars.Values.ToArray().Average());
        Assert.InRange(result.HeldOutError!.Value, 0.4, 0.7 * result.MeanError!.Value);
        Assert.All(Build(200, 90, result.Predict).Values.ToArray(), rating => Assert.InRange(rating, 1, 5));
        Assert.InRange(ErrorOf(added.Predict), 0, 0.72 * constant);
        Assert.InRange(result.Top(3).Average(suggestion => stars[suggestion.User, suggestion.Item]), 4.2, 5);

        // The model's own way to add users must do as well, with fewer cells than the rank.
        var completion = MatrixCompletion.Solve(known, new() { ChooseNoise = true });
        foreach (var noise in (double?[])[completion.HeldOutError, null])
        {
            var projected = RobustProjection.SolveWithPrior(completion.Factors.Transpose(), fresh.Transpose(), noise);
            Assert.Equal(SolverStatus.Optimal, projected.Status);
            Assert.InRange(ErrorOf((i, j) => projected.LowRank[j, i]), 0, 0.75 * constant);
        }
    }

    [Fact]
    public void RandomChoicesGetAWarning()
    {
        var planted = new Planted(3);
        var result = Recommendation.Solve(Observations.Listed(planted.WithGaps(Build(150, 60, (_, _) => 1), 0.9)));
        Assert.Contains("no better than the most popular", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void TooFewEntriesAreRefusedWithTheirCount()
    {
        var refusal = Assert.Throws<ArgumentException>(() => Recommendation.Solve(Observations.Listed(new Matrix(2, 2))));
        Assert.Contains("There are 2, 2 and 4", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(70, 40)]
    [InlineData(6, 50)]
    public void TheShrinkageOfASparseMatrixIsThatOfItsDenseForm(int rows, int columns)
    {
        var planted = new Planted(4);
        var listed = Observations.Listed(planted.WithGaps(planted.LowRank(rows, columns, 3), 0.6));
        using var run = new Run(new SolverOptions { Gap = 1e-6 }, default);
        var model = new SparseShrinkageModel(run, Observations.From(listed, run), rank: 4);
        var outcome = AugmentedLagrangian.Solve(model, new AdaptiveSchedule(), run);

        var shrunk = new Matrix(rows, columns);
        Norm.Nuclear.Prox(listed.ToDense().Values, rows, model.Penalty, shrunk.Values);
        var optimum = (model.Penalty * Nuclear(shrunk)) + (Math.Pow(Length(Sum(shrunk, listed.ToDense(), -1)), 2) / 2);
        Assert.Equal(SolverStatus.Optimal, outcome.Status);
        Assert.InRange(outcome.LowerBound!.Value / optimum, 1 - 1e-6, 1 + 1e-12);
        Assert.InRange(outcome.Objective / optimum, 1 - 1e-12, 1 + 1e-6);
    }
}
