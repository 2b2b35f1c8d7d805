using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Xunit.Abstractions;

namespace Falc.IO.Tests.Problems;

/// <summary>Badly scaled and degenerate problems: those of tests/cases/hard, or the stress target's in FALC_HARD_CASES.</summary>
public sealed class HardCaseTests(ITestOutputHelper output)
{
    private static readonly string Folder =
        Environment.GetEnvironmentVariable("FALC_HARD_CASES") ?? Path.Join(AppContext.BaseDirectory, "Cases", "hard");

    [Fact]
    public void NoClaimIsFalseAndNearlyAllFinish()
    {
        var cases = JsonNode.Parse(File.ReadAllText(Path.Join(Folder, "expected.json")))!.AsObject()
            .Select(entry => (Name: entry.Key, Status: (string)entry.Value!["status"]!, Optimum: (double?)entry.Value["objective"]))
            .ToArray();
        var (wrong, unfinished, unproven) = (new ConcurrentBag<string>(), new ConcurrentBag<string>(), new ConcurrentBag<string>());
        Parallel.ForEach(cases, right =>
        {
            var solution = ProblemFile.Read(Path.Join(Folder, $"{right.Name}.json")).Solve(new SolverOptions { Threads = 1 });
            var isFinished = solution.Status is SolverStatus.Optimal or SolverStatus.Infeasible or SolverStatus.Unbounded;
            if (!isFinished)
                unfinished.Add(right.Name);
            if (solution is { Status: SolverStatus.Optimal, LowerBound: null })
                unproven.Add(right.Name);
            if (IsBoundFalse(solution, right.Status, right.Optimum) || (isFinished && IsAnswerFalse(solution, right.Status, right.Optimum)))
                wrong.Add(right.Name);
        });
        output.WriteLine(
            $"{cases.Length} cases: {wrong.Count} false, {unproven.Count} optimal without a bound, {unfinished.Count} unfinished");
        Assert.Empty(wrong);
        Assert.True(unfinished.Count <= 0.02 * cases.Length, string.Join(' ', unfinished));
        Assert.True(unproven.Count <= 0.02 * cases.Length, string.Join(' ', unproven));
    }

    // The reference values are themselves good to about 1e-6.
    private static bool IsBoundFalse(Solution solution, string status, double? optimum) => optimum is { } value
        ? solution.LowerBound > value + (2e-6 * Math.Abs(value))
        : status == "unbounded" && solution.LowerBound is not null;

    private static bool IsAnswerFalse(Solution solution, string status, double? optimum) =>
        !status.Equals(solution.Status.ToString(), StringComparison.OrdinalIgnoreCase)
        || (optimum is { } value && Math.Abs((solution.Objective / value) - 1) > 1.1e-4);
}
