using System.Text;
using System.Text.RegularExpressions;

namespace Falc.IO.Tests.Problems;

public sealed class ProblemFileTests : FileTest
{
    private const string Everything = """
        {"formatVersion": 1, "shape": [2, 2], "linear": [[1, 0], [0, 1]], "quadratic": {"weight": 2, "center": "c.csv"},
         "terms": [{"norm": "nuclear", "operator": {"type": "hankel", "rows": 2}, "shape": [2, 3], "offset": 1},
                   {"norm": "l1", "weight": 0.5, "operator": {"type": "compose", "operators": [
                     {"type": "dense", "matrix": [[1, 2], [3, 4]]}, {"type": "dct", "indices": [0, 2]}]}}],
         "constraints": [{"set": "box", "lower": [0, null, -1, 0], "upper": 3}, {"set": "psd"},
                         {"set": "l2", "radius": 9, "operator": {"type": "stack", "operators": [
                           {"type": "sparse", "matrix": {"shape": [1, 4], "rows": [0], "columns": [3], "values": [2]}},
                           {"type": "sum", "operators": [{"type": "hadamard"}, {"type": "scale", "factor": 2}]}]}}]}
        """;

    [Theory]
    [InlineData("'term': []", "$.term: unknown key")]
    [InlineData("'shape': [6]", "$.shape: the key is given twice")]
    [InlineData("'formatVersion': 2, 'new': 1", "$.formatVersion: this Falc reads version 1")]
    [InlineData("'terms': [{'norm': 'L1'}]", "$.terms[0].norm: 'L1' is not a known norm")]
    [InlineData("'terms': [{'norm': 'l1'}, {}]", "$.terms[1]: the key 'norm' is missing")]
    [InlineData("'terms': [{'norm': 'l1', 'weight': -1}]", "$.terms[0].weight: -1 is negative")]
    [InlineData("'terms': [{'norm': 'l1', 'weight': 1e999}]", "$.terms[0].weight: the number is too large")]
    [InlineData("'terms': [{'norm': 'l1', 'offset': [1, 2]}]", "$.terms[0].offset: this has 2 values, and 6")]
    [InlineData("'terms': [{'norm': 'l1', 'offset': 'no.csv'}]", "$.terms[0].offset: ")]
    [InlineData("'terms': [{'norm': 'nuclear', 'shape': [2, 2]}]", "$.terms[0].shape: 2×2 does not hold")]
    [InlineData("'terms': [{'norm': 'l1', 'operator': {'type': 'select', 'indices': [0, 6]}}]", "$.terms[0].operator.indices[1]: 6")]
    [InlineData("'terms': [{'norm': 'l1', 'operator': {'type': 'dense', 'matrix': [[1, 2]]}}]", "$.terms[0].operator.matrix: the matrix")]
    [InlineData("'terms': [{'norm': 'nuclear', 'operator': {'type': 'dct'}, 'offset': TALL}]", "$.terms[0].offset: this is 3×2")]
    [InlineData("'linear': [[1, 2, 3], [4, 5]]", "$.linear[1]: this row has 2")]
    [InlineData("'linear': [[1, 2, 3], [4, 5, '6']]", "$.linear[1][2]: a number is needed")]
    [InlineData("'linear': [[]]", "$.linear[0]: a row")]
    [InlineData("'linear': TALL", "$.linear: this is 3×2, and must be 2×3")]
    [InlineData("'constraints': [{'set': 'l2'}]", "$.constraints[0]: the key 'radius' is missing")]
    [InlineData("'constraints': [{'set': 'zero', 'radius': 1}]", "$.constraints[0].radius: unknown key")]
    [InlineData("'constraints': [{'set': 'psd'}]", "$.constraints[0]: A semidefinite matrix needs a square")]
    [InlineData("'constraints': [{'set': 'box', 'lower': 2, 'upper': 1}]", "$.constraints[0]: No number lies between")]
    [InlineData("'constraints': [{'set': 'box', 'lower': [1, 2]}]", "$.constraints[0].lower: this has 2 values")]
    [InlineData("'constraints': [{'set': 'box', 'upper': TALL}]", "$.constraints[0].upper: this is 3×2")]
    [InlineData("'constraints': [{'set': 'zero', 'operator': {'type': 'identity'}, 'offset': TALL}]", "$.constraints[0].offset: this is")]
    [InlineData("\n'linear': NaN", "line 2, column 11: this is not JSON")]
    public void AnErrorGivesItsPlace(string keys, string words)
    {
        var json = keys.Replace("TALL", "[[1, 2], [3, 4], [5, 6]]", StringComparison.Ordinal);
        var message = Assert.Throws<MatrixFormatException>(() => Read($"{{'shape': [2, 3], {json}}}")).Message;
        Assert.Contains(words, message, StringComparison.Ordinal);
    }

    [Fact]
    public void NullInARowOfBoundsMeansNoBound()
    {
        var problem = Read("{'shape': [2, 2], 'quadratic': {'center': 9}, 'constraints': [{'set': 'box', 'upper': [[1, null], [2, 3]]}]}");
        Assert.Equal([1, 2, 9, 3], problem.Solve(new SolverOptions { Gap = 1e-12 }).X.Values.ToArray(), (p, q) => Math.Abs(p - q) < 1e-4);
    }

    [Fact]
    public void EveryKindOfPartReadsAsTheBuilderMakesIt()
    {
        var outer = LinearOperator.Dense(Parse("1 2; 3 4"));
        var stack = LinearOperator.Stack(
            LinearOperator.Dense(Parse("0 0 0 2")),
            LinearOperator.Sum(LinearOperator.SubsampledHadamard(4, [0, 1, 2, 3]), LinearOperator.Diagonal([2, 2, 2, 2])));
        var built = new Problem(2, 2).MinimizeLinear([1, 0, 0, 1]).MinimizeQuadratic(2, [5, 3, 2, 4])
            .Minimize(Norm.Nuclear, 1, LinearOperator.Hankel(4, 2), [1, 1, 1, 1, 1, 1], rows: 2)
            .Minimize(Norm.L1, 0.5, LinearOperator.Compose(outer, LinearOperator.SubsampledDct(4, [0, 2])))
            .SubjectTo(ConvexSet.Box([0, double.NegativeInfinity, -1, 0], [3])).SubjectTo(ConvexSet.PositiveSemidefinite)
            .SubjectTo(stack, [], ConvexSet.L2Ball(9)).Solve();
        Save("5,2\n3,4\n", "c.csv");
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes("// A comment\r\n" + Everything)];
            var read = ProblemFile.Read(Save(bytes, "problem.json")).Solve();
            Assert.Equal(SolverStatus.Optimal, read.Status);
            Assert.Equal(built.Objective, read.Objective, 1e-4 * built.Objective);
        }
    }

    [Fact]
    public void AMutatedFileIsSolvedOrRefusedWithItsPlace()
    {
        string[] swaps = ["null", "0", "-1", "0.5", "3", "1e300", "1e-320", "2147483647", "[]", "{}", "[[]]", "\"\"", "\"\\ud800\"", ","];
        var tokens = Regex.Matches(Everything, """\"[^"]*"|-?[\d.]+|\[[^\[\]]*\]|\{[^{}]*\}""");
        var (random, solved) = (new Random(1), 0);
        Save("5,2\n3,4\n", "c.csv");
        for (var trial = 0; trial < 1000; trial++)
        {
            var token = tokens[random.Next(tokens.Count)];
            var swap = random.Next(4) == 0 ? tokens[random.Next(tokens.Count)].Value : swaps[random.Next(swaps.Length)];
            var text = Everything.Remove(token.Index, token.Length).Insert(token.Index, swap);
            var failure = Record.Exception(() => ProblemFile.Read(Save(text, "p.json")).Solve(new SolverOptions { MaxIterations = 20 }));
            solved += failure is null ? 1 : 0;
            var isPlaced = failure is MatrixFormatException && Regex.IsMatch(failure.Message, @"p\.json: (\$|line \d|a key or a text)");
            Assert.True(failure is null || isPlaced, $"{token.Value} became {swap}: {failure}");
        }

        Assert.InRange(solved, 20, 500);
    }

    private Problem Read(string json) => ProblemFile.Read(Save(json.Replace('\'', '"'), "problem.json"));
}
