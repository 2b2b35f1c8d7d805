namespace Falc.Cli.Tests;

public class ProgramTests : CommandTest
{
    [Fact]
    public void EveryHelpHasAnExample()
    {
        Assert.Contains("Examples:", Succeed("--help").Output);
        foreach (var command in Program.CreateRoot().Subcommands)
            Assert.Contains($"falc {command.Name} ", Succeed(command.Name, "--help").Output.Split("Examples:")[1]);
    }

    [Fact]
    public void NoArgumentsShowTheHelp()
    {
        var outcome = Run();
        Assert.Equal(ExitCode.BadInput, outcome.Code);
        Assert.Contains("falc [command]", outcome.Output);
    }

    [Theory]
    [InlineData("no command 'frobnicate'", "frobnicate")]
    [InlineData("falc info --help", "info")]
    [InlineData("no option '--heder'", "info", "--heder", "yes", "a.csv")]
    [InlineData("'maybe'", "info", "a.csv", "--header", "maybe")]
    [InlineData("--labels", "info", "a.csv", "--labels", "x")]
    [InlineData("--encoding", "info", "a.csv", "--encoding", "klingon")]
    [InlineData("--decimal", "info", "a.csv", "--decimal", ";")]
    [InlineData("negative", "info", "a.csv", "--skip-rows", "-1")]
    [InlineData("no such file", "info", "@a.csv")]
    public void BadUsageGetsOneLine(string words, params string[] args) => AssertRefused(words, args);
}
