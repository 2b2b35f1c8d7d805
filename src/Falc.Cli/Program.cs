using System.CommandLine;
using Falc.Cli.Commands;
using Falc.IO;
using Falc.IO.Matlab;

namespace Falc.Cli;

/// <summary>Lists the commands, runs one, and turns its errors into a message and an exit code.</summary>
internal static class Program
{
    public static RootCommand CreateRoot()
    {
        var root = new RootCommand(
            "Fills gaps, finds anomalies and moving things, recommends, and solves the low-rank and sparse problems behind them.")
        {
            new ImputeCommand(),
            new AnomaliesCommand(),
            new RecommendCommand(),
            new BackgroundCommand(),
            new PcpCommand(),
            new CompleteCommand(),
            new BasisPursuitCommand(),
            new RealizeCommand(),
            new SparsePcaCommand(),
            new SolveCommand(),
            new TransformCommand(),
            new GenerateCommand(),
            ConvertCommand.Create(),
            InfoCommand.Create(),
        };
        root.Options.OfType<VersionOption>().Single().Action = new VersionAction();
        Examples.ShowInHelp(root);
        return root.WithExamples("falc impute data.csv --report", "falc pcp data.csv -o result", "falc anomalies --help");
    }

    public static int Run(string[] args, TextWriter output, TextWriter error)
    {
        MatFile.UseCompiledHdf5();
        try
        {
            // Without response files, a file's name may start with @.
            var parsed =
                CreateRoot().Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0)
                throw new UsageException(Describe(parsed));
            var code = parsed.Invoke(new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
            return args.Length == 0 ? ExitCode.BadInput : code;
        }
        catch (Exception failure) when (failure is UsageException or MatrixFormatException or IOException or InvalidDataException
            or UnauthorizedAccessException or ArgumentException or InsufficientMemoryException)
        {
            var message = failure switch
            {
                ArgumentException { ParamName: nameof(SolverOptions.WarmStart) } =>
                    "--resume names the result of a problem of another kind or size. Give the same input and options as then.",
                ArgumentException { ParamName: { } name } =>
                    failure.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal),
                _ => failure.Message,
            };
            error.WriteLine($"falc: {message.ReplaceLineEndings(" ")}");
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            error.WriteLine("falc: interrupted before the solve began. Nothing was written.");
            return ExitCode.Interrupted;
        }
        catch (DllNotFoundException failure)
        {
            error.WriteLine($"falc: {failure.Message}");
            return ExitCode.Failure;
        }
        catch (Exception failure)
        {
            error.WriteLine($"falc: unexpected failure: {failure}");
            return ExitCode.Failure;
        }
    }

    private static int Main(string[] args) => Run(args, Console.Out, Console.Error);

    private static string Describe(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;

        // A mistyped option is taken for an argument, which pushes a good argument out. Name the option instead.
        var unknown = parsed.Tokens.FirstOrDefault(token =>
            token.Type == System.CommandLine.Parsing.TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal));
        var cause = unknown is not null ? $"There is no option '{unknown.Value}'."
            : command is RootCommand && parsed.UnmatchedTokens is [var word, ..] ? $"There is no command '{word}'."
            : string.Join(' ', parsed.Errors.Select(error => error.Message.Replace("\n\t", " ", StringComparison.Ordinal)).Distinct());
        return $"{cause} See 'falc {(command is RootCommand ? "" : command.Name + " ")}--help'.";
    }
}
