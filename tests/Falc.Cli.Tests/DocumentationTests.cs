using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Falc.Cli.Tests;

/// <summary>Runs each page's commands in order, and checks that its C# is that of <see cref="DocumentedCodeTests"/>.</summary>
[Collection(nameof(InSampleFolder))]
public partial class DocumentationTests : InSampleFolder
{
    [Theory]
    [InlineData("impute")]
    [InlineData("anomalies")]
    [InlineData("recommend")]
    [InlineData("background")]
    [InlineData("commands")]
    [InlineData("files")]
    [InlineData("tables")]
    [InlineData("video")]
    [InlineData("robust-pca")]
    [InlineData("completion")]
    [InlineData("basis-pursuit")]
    [InlineData("realization")]
    [InlineData("sparse-pca")]
    [InlineData("conic")]
    public void TheExamplesRun(string page)
    {
        var text = File.ReadAllText(Shipped($"docs/{page}.md"));
        Assert.NotEmpty(CommandLine().Matches(text));
        foreach (Match match in CommandLine().Matches(text))
        {
            var words = match.Groups["words"].Value.Split(' ');
            if (match.Groups["program"].Value == "ffmpeg")
            {
                using var ffmpeg = Process.Start("ffmpeg", words);
                ffmpeg.WaitForExit();
                Assert.Equal(0, ffmpeg.ExitCode);
                continue;
            }

            var outcome = Run(words);
            var code = words.Contains("--max-iterations") ? ExitCode.Limit : ExitCode.Success;
            Assert.True(outcome.Code == code, $"{match.Value} gave {outcome.Code}: {outcome.Error}");
        }

        var tested = Unindented(File.ReadAllText(Shipped("DocumentedCodeTests.cs")));
        foreach (Match block in CodeBlock().Matches(text))
            Assert.Contains(Unindented(block.Groups["code"].Value), tested);
    }

    private static string Unindented(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()));

    [GeneratedRegex(@"^\$ (?<program>falc|ffmpeg) (?<words>.+)$", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"```csharp\n(using [\w.]+;\n+)*(?<code>.*?)\n```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
