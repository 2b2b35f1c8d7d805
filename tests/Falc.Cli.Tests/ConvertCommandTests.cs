namespace Falc.Cli.Tests;

public class ConvertCommandTests : CommandTest
{
    [Fact]
    public void TextComesOutCleanAndTheDetectionIsTold()
    {
        var outcome = Succeed("convert", Save("in.txt", "Title\n\nOrt;a;b\nx;1,5;-999\n"), PathOf("out.csv"), "--missing", "-999");
        Assert.Equal("Ort,a,b\nx,1.5,NaN\n", File.ReadAllText(PathOf("out.csv")));
        Assert.Contains("decimal commas", outcome.Error);
    }

    [Fact]
    public void NothingIsDroppedOrIgnoredInSilence()
    {
        Assert.Contains("labels are left out", Succeed("convert", Save("in.csv", "a,b\n1,2\n"), PathOf("a.npy")).Error);
        Assert.Contains("--delimiter does not apply", Succeed("convert", PathOf("a.npy"), PathOf("b.mat"), "--delimiter", "tab").Error);
        AssertRefused("'extra'", "convert", PathOf("a.npy"), PathOf("c.mat"), "extra");
        AssertRefused(".mtx", "convert", PathOf("a.npy"), PathOf("c.xlsx"));
    }

    [Fact]
    public void OutputsNeedForceAndInputsAreNeverReplaced()
    {
        var (input, output) = (Save("in.csv", "1;2\n"), Save("out.csv", "old"));
        AssertRefused("--force", "convert", input, output);
        AssertRefused("never replaced", "convert", input, input, "--force");
        AssertRefused("'oops'", "convert", Save("bad.csv", "1,2\n3,oops\n"), output, "--force");
        Assert.Equal("old", File.ReadAllText(output));
        Succeed("convert", input, output, "--force");
        Assert.Equal(("1;2\n", "1,2\n"), (File.ReadAllText(input), File.ReadAllText(output)));
    }
}
