using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Falc.IO.Problems;

namespace Falc.IO.Tests.Problems;

public sealed class DocumentTests : FileTest
{
    [Fact]
    public void TheGuidesCodeIsTheCodeThatRuns()
    {
        using var source = new StreamReader(typeof(GuideExamples).Assembly.GetManifestResourceStream("GuideExamples.cs")!);
        var regions = Regex.Matches(source.ReadToEnd().ReplaceLineEndings("\n"), @"(?s)( +)#region [\w-]+\n(.*?) +#endregion")
            .Select(region => Regex.Replace(region.Groups[2].Value, $"(?m)^{region.Groups[1].Value}", ""));
        var blocks = Regex.Matches(Document("modelling.md"), "(?s)```csharp\n(.*?)```").Select(block => block.Groups[1].Value);
        Assert.NotEmpty(blocks);
        Assert.Equal(regions.Order(StringComparer.Ordinal), blocks.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void TheProblemFileExamplesReachTheirStatedOptima()
    {
        var text = Document("problem-files.md");
        var examples = Regex.Matches(text, @"(?s)```json\n([^`]*)```\s+The optimum is ([\d.]*\d)");
        Assert.NotEmpty(examples);
        Assert.Equal(Regex.Count(text, "```json"), examples.Count);
        Save(Regex.Match(text, "```csv\n([^`]*)```").Groups[1].Value, "data.csv");
        Assert.All(examples, example =>
        {
            var solution = ProblemFile.Read(Save(example.Groups[1].Value, "problem.json")).Solve();
            Assert.Equal(SolverStatus.Optimal, solution.Status);
            Assert.Equal(double.Parse(example.Groups[2].Value, CultureInfo.InvariantCulture), solution.Objective, 1e-3);
        });
    }

    [Fact]
    public void TheSchemaAndTheManualHaveTheReadersKeys()
    {
        var schema = JsonNode.Parse(Document("problem.schema.json"))!;
        var parts = schema["$defs"]!;
        static IEnumerable<string> Keys(JsonNode? node) => node!["properties"]!.AsObject().Select(property => property.Key);
        void AssertKinds(string part, string tag, string[] common, Dictionary<string, string[]> kinds) => Assert.Equal(
            kinds.Select(kind => string.Join(' ', [kind.Key, tag, .. common, .. kind.Value])),
            parts[part]!["oneOf"]!.AsArray().Select(kind => $"{kind!["properties"]![tag]!["const"]} {string.Join(' ', Keys(kind))}"));

        Assert.Equal(ProblemFile.RootKeys, Keys(schema));
        Assert.Equal(TermReader.CommonKeys.Union(TermReader.Keys.Values.SelectMany(keys => keys)), Keys(parts["term"]));
        Assert.Equal(TermReader.Keys.Keys, parts["term"]!["properties"]!["norm"]!["enum"]!.AsArray().Select(name => (string)name!));
        AssertKinds("constraint", "set", ["operator", "offset"], ProblemFile.SetKeys);
        AssertKinds("operator", "type", [], OperatorReader.Keys);
        Assert.All(
            [.. ProblemFile.RootKeys, .. TermReader.Keys.Keys, .. ProblemFile.SetKeys.Keys, .. OperatorReader.Keys.Keys],
            (string name) => Assert.Contains($"`{name}`", Document("problem-files.md"), StringComparison.Ordinal));
    }

    private static string Document(string name) =>
        File.ReadAllText(Path.Join(AppContext.BaseDirectory, "Docs", name)).ReplaceLineEndings("\n");
}
