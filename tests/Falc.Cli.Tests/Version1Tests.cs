namespace Falc.Cli.Tests;

/// <summary>Result folders of format version 1, which every later release must open. They are never written again.</summary>
public class Version1Tests : SolvingTest
{
    [Theory]
    [InlineData("pcp-finished")]
    [InlineData("complete-finished")]
    public void AFinishedResultTransformsNewColumns(string folder)
    {
        // The tables' columns are a·row + b, and this one has an outlier and a gap.
        Save("new.csv", "5\n7\n9\n11\n63\n15\n17\nNaN\n21\n23\n25\n27\n");
        Solve($"transform Version1/{folder} ~/new.csv");
        AssertClose(Matrix.Wrap(Enumerable.Range(0, 12).Select(row => 5.0 + (2 * row)).ToArray(), 12, 1), Values("low-rank"), 0.02);
    }

    [Theory]
    [InlineData("pcp", "spiked.csv --sparse-weight 0.5")]
    [InlineData("complete", "holed.csv")]
    [InlineData("solve", "simplex.json")]
    public void AStoppedResultResumes(string command, string input)
    {
        var finished = System.Text.Json.JsonElement.Parse(File.ReadAllText(Shipped($"Version1/{command}-finished/report.json")));
        Solve($"{command} Version1/{input} --resume Version1/{command}-stopped");
        Assert.Equal("", Warnings());
        Assert.Equal(1, Figure("objective") / finished.GetProperty("objective").GetDouble(), 3e-4);

        Solve($"{command} Version1/{input} --resume Version1/{command}-finished --force");
        Assert.Contains("began anew", Warnings());
    }
}
