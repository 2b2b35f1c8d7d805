using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace Falc.Cli;

/// <summary>The examples at the end of a command's help.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, string[]> Lines = [];

    /// <summary>Attaches whole command lines, such as "falc info data.csv".</summary>
    public static T WithExamples<T>(this T command, params string[] examples)
        where T : Command
    {
        Lines.AddOrUpdate(command, examples);
        return command;
    }

    /// <summary>Makes --help show the examples, for the root and every command below it.</summary>
    public static void ShowInHelp(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
    }

    private sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            // The standard help calls the program by the name of its assembly.
            var output = parseResult.InvocationConfiguration.Output;
            using var help = new StringWriter();
            parseResult.InvocationConfiguration.Output = help;
            var code = standard.Invoke(parseResult);
            output.Write(help.ToString().Replace($"\n  {RootCommand.ExecutableName} ", "\n  falc ", StringComparison.Ordinal));
            if (Lines.TryGetValue(parseResult.CommandResult.Command, out var examples))
            {
                output.WriteLine("Examples:");
                foreach (var example in examples)
                    output.WriteLine($"  {example}");
            }

            return code;
        }
    }
}
