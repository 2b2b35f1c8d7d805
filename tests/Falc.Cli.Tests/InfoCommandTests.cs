namespace Falc.Cli.Tests;

public class InfoCommandTests : CommandTest
{
    [Fact]
    public void ATableIsDescribed()
    {
        var output = Succeed("info", Save("in.csv", "day,a,b\nmon,1,\ntue,-2,8\n")).Output;
        string[] facts = ["2 rows × 2 columns", "'mon', 'tue'", "1 of 4 cells (25%)", "-2 to 8", "separated by commas"];
        Assert.All(facts, fact => Assert.Contains(fact, output));
    }

    [Fact]
    public void SeveralVariablesAreListed()
    {
        Succeed("convert", Save("in.csv", "1,2\n"), PathOf("first.mat"));
        Succeed("convert", PathOf("in.csv"), PathOf("second.mat"));
        File.AppendAllBytes(PathOf("first.mat"), File.ReadAllBytes(PathOf("second.mat"))[128..]);
        Assert.Contains("'second': 1×2 double", Succeed("info", PathOf("first.mat")).Output);
        Assert.Contains("1 to 2", Succeed("info", PathOf("first.mat:second")).Output);
    }
}
