using System.CommandLine;

namespace Falc.Cli;

/// <summary>Short ways to build a command.</summary>
internal static class CommandExtensions
{
    public static void AddOptions(this Command command, params Option[] options)
    {
        foreach (var option in options)
            command.Options.Add(option);
    }

    /// <summary>Refuses a command line that gives more than one of these options.</summary>
    public static void AllowOneOf(this Command command, params Option[] options) => command.Validators.Add(result =>
    {
        if (options.Where(option => result.GetResult(option) is { Implicit: false }).ToArray() is [var first, var second, ..])
            result.AddError($"Give {first.Name} or {second.Name}, not both.");
    });
}
