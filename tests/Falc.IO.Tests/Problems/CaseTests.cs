using System.Text.Json.Nodes;

namespace Falc.IO.Tests.Problems;

/// <summary>The problems of tests/cases, against the values that CVXOPT's interior-point solver gave.</summary>
public sealed class CaseTests
{
    private static readonly string Folder = Path.Join(AppContext.BaseDirectory, "Cases");
    private static readonly JsonObject Expected = JsonNode.Parse(File.ReadAllText(Path.Join(Folder, "expected.json")))!.AsObject();
    private static readonly string[] Names = [.. Expected.Select(entry => entry.Key)];

    public static TheoryData<string> All => [.. Names];

    /// <summary>Every third of the 72 combinations of two norms and a set, and all the special cases.</summary>
    public static TheoryData<string> Sample => [.. Names.Where((_, index) => index % 3 == 0 || index >= 72)];

    [Theory]
    [MemberData(nameof(All))]
    public void TheAdaptiveSchedule(string name) => AssertMatches(name, new SolverOptions { Tolerance = 1e-7, Gap = 1e-6 }, 1e-5);

    [Theory]
    [MemberData(nameof(Sample))]
    public void ThePaperSchedule(string name) => AssertMatches(name, new SolverOptions { PaperSchedule = new PaperSchedule() }, 1e-4);

    [Fact]
    public void TheMedianCaseTakesUnder400Steps()
    {
        var steps = Names.Select(name => Solve(name, new SolverOptions { Tolerance = 1e-7, Gap = 1e-6 }).Iterations).Order().ToArray();
        Assert.Equal(89, steps.Length);
        Assert.InRange(steps[44], 1, 399);
    }

    private static Solution Solve(string name, SolverOptions options) =>
        ProblemFile.Read(Path.Join(Folder, $"{name}.json")).Solve(options with { Threads = 1 });

    private static void AssertMatches(string name, SolverOptions options, double accuracy)
    {
        var solution = Solve(name, options);
        Assert.Equal((string)Expected[name]!["status"]!, solution.Status.ToString(), ignoreCase: true);
        if ((double?)Expected[name]!["objective"] is not { } optimum)
            return;
        Assert.Equal(optimum, solution.Objective, accuracy * Math.Abs(optimum));

        // The reference values are themselves good to 1e-7.
        Assert.False(solution.LowerBound > optimum + (2e-7 * Math.Abs(optimum)), $"{solution.LowerBound} is above {optimum}.");
    }
}
