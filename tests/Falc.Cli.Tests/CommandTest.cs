using System.Text.RegularExpressions;

namespace Falc.Cli.Tests;

/// <summary>What one run of the program gave.</summary>
public sealed record Outcome(int Code, string Output, string Error);

/// <summary>The base of a command's tests: runs the program in this process, with a temporary folder for its files.</summary>
public abstract partial class CommandTest : IDisposable
{
    private static readonly System.CommandLine.RootCommand Root = Program.CreateRoot();

    protected string Folder { get; } = Directory.CreateTempSubdirectory("falc-").FullName;

    public void Dispose()
    {
        Restore();
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Outcome Run(params string[] args)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var code = Program.Run(args, output, error);
        AssertOptionsExist(args, error.ToString());
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must succeed.</summary>
    protected static Outcome Succeed(params string[] args)
    {
        var outcome = Run(args);
        Assert.True(outcome.Code == ExitCode.Success, $"Exit code {outcome.Code}: {outcome.Error}");
        return outcome;
    }

    /// <summary>Runs a command that must end with exit code 2 and a last line that holds <paramref name="words"/>.</summary>
    protected static void AssertRefused(string words, params string[] args)
    {
        var outcome = Run(args);
        var last = outcome.Error.TrimEnd().Split('\n')[^1];
        var refused = outcome.Code == ExitCode.BadInput && last.Contains(words, StringComparison.Ordinal);
        Assert.True(refused, $"Exit code {outcome.Code}: {outcome.Error}");
    }

    /// <summary>The options that a text names.</summary>
    protected static IEnumerable<string> OptionsIn(string text) => OptionName().Matches(text).Select(match => match.Value).Distinct();

    protected static bool HasOption(string command, string option) =>
        Root.Subcommands.Single(each => each.Name == command).Options.Concat(Root.Options)
            .Any(each => each.Name == option || each.Aliases.Contains(option));

    /// <summary>Undoes what a test changed, before its folder is deleted.</summary>
    protected virtual void Restore()
    {
    }

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Save(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>Every message of every test is held to this: its advice must be for the command that gave it.</summary>
    private static void AssertOptionsExist(string[] args, string messages)
    {
        if (args is not [var command, ..] || Root.Subcommands.All(each => each.Name != command))
            return;
        var own = string.Join('\n', messages.Split('\n').Where(line => !line.Contains("to 'falc convert'", StringComparison.Ordinal)));
        foreach (var option in OptionsIn(own).Where(option => !args.Contains(option)))
            Assert.True(HasOption(command, option), $"{command} names {option}, which it lacks: {messages}");
    }

    [GeneratedRegex("(?<![^ (])--[a-z][a-z-]*[a-z]")]
    private static partial Regex OptionName();
}
