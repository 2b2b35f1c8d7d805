using System.CommandLine;
using Falc.IO.Media;

namespace Falc.Cli.Tests.Report;

public sealed class MediaOptionsTests
{
    private readonly MediaOptions _options = new();

    [Fact]
    public void ReadsTheSelection()
    {
        Assert.Equal(new FrameSelection(), _options.Read(Parse("")));
        Assert.Equal(new FrameSelection(new(32, 24), new(5, null, 2), true), _options.Read(Parse("--size 32x24 --frames 5::2 --color")));
        Assert.Equal(new FrameSelection(new(32, null), null, false), _options.Read(Parse("--size 32 --grey")));
    }

    [Theory]
    [InlineData("--size big", "not 'big'")]
    [InlineData("--frames 9:3", "START:STOP")]
    [InlineData("--grey --colour", "not both")]
    public void ExplainsAMistake(string line, string expected) => Assert.Contains(expected, Assert.Single(Parse(line).Errors).Message);

    private ParseResult Parse(string line)
    {
        var command = new Command("pcp");
        _options.AddTo(command);
        return command.Parse(line);
    }
}
