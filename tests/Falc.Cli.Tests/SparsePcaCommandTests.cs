namespace Falc.Cli.Tests;

/// <summary>sparse-pca by counts, against planted answers.</summary>
public class SparsePcaCommandTests : SolvingTest
{
    [Fact]
    public void CountsGiveThePlantedGroupsAndTheirScores()
    {
        Solve("sparse-pca samples/survey.csv --samples --nonzeros 3,3 --report");
        var loadings = Data("loadings");
        IEnumerable<string> Support(int component) => loadings.RowLabels!.Where((_, row) => loadings.Dense![row, component] != 0);
        Assert.Equal(["price", "value", "fees"], Support(0));
        Assert.Equal(["speed", "uptime", "latency"], Support(1));
        var scores = Values("scores");
        Assert.Equal((200, 2), (scores.Rows, scores.Columns));
        Assert.Equal(Values("explained-variance")[0, 0], scores.Column(0).ToArray().Sum(score => score * score) / 199, 1e-9);
    }

    [Theory]
    [InlineData("Give --nonzeros, or both --sparsity and --trace", "")]
    [InlineData("Give --nonzeros, or both --sparsity and --trace", "--sparsity 0.1")]
    [InlineData("Give --nonzeros or --trace, not both", "--nonzeros 3 --trace 0.1")]
    [InlineData("--nonzeros takes whole numbers from 1", "--nonzeros 3,x")]
    [InlineData("Component 2 is to have 11 nonzeros", "--nonzeros 3,11")]
    public void BadOptionsAreRefused(string words, string options) =>
        AssertRefused(words, Words($"sparse-pca samples/survey.csv --samples {options}"));
}
