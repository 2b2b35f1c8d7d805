using System.CommandLine;
using System.Runtime.InteropServices;
using Falc.Cli.Commands;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Columnar;
using Falc.IO.Matlab;
using Falc.Spread;

namespace Falc.Cli;

/// <summary>Lists the commands, runs one, and turns its errors into a message and an exit code.</summary>
internal static class Program
{
    /// <summary>SIGXFSZ on Linux and macOS. It would end the process at a write beyond ulimit -f, before any error could be told.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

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
        if (!MpiOption.IsIn(args))
            return Run(args, output, error, Team.Alone);
        try
        {
            // Ending MPI waits for all ranks, so none exits, and has mpirun end the rest, before the first has had its say.
            using var world = MpiCommunicator.World();
            MemoryBudget.Sharers = world.Neighbours;
            return Run(args, output, error, new Team(world));
        }
        catch (Exception failure) when (failure is DllNotFoundException or InvalidOperationException)
        {
            error.WriteLine($"falc: {failure.Message}");
            return ExitCode.Failure;
        }
    }

    /// <summary>Only the first rank prints.</summary>
    public static int Run(string[] args, TextWriter output, TextWriter error, Team team)
    {
        MatFile.UseCompiledHdf5();
        ParquetFile.UseCompiled();
        (output, error) = team.IsFirst ? (output, error) : (TextWriter.Null, TextWriter.Null);
        var invocation = new Invocation
        {
            Output = output,
            Error = error,
            Team = team,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        try
        {
            var code = team.Together(() => Parse(args.Length == 0 ? ["--help"] : args).Invoke(invocation));
            return args.Length == 0 ? ExitCode.BadInput : code;
        }
        catch (Exception failure) when (failure is MatrixFormatException or IOException or InvalidDataException
            or UnauthorizedAccessException or ArgumentException or InsufficientMemoryException)
        {
            var message = invocation.Folder?.Explain(failure)?.Message ?? failure switch
            {
                ArgumentException { ParamName: nameof(SolverOptions.WarmStart) } =>
                    "--resume names the result of a problem of another kind or size. Give the same input and options as then.",
                ArgumentException refusal => Require.Bare(refusal),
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

    private static int Main(string[] args)
    {
        // The signal is handled on another thread, perhaps after the error has been told, so the handler stays to the end.
        if (!OperatingSystem.IsWindows())
            GCHandle.Alloc(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));

        // mpirun passes output through a terminal of its own, to which the runtime would send control codes.
        if (MpiOption.IsIn(args))
            Environment.SetEnvironmentVariable("TERM", "dumb");

        // Redirected output is a result, and a failure to write it is an error.
        if (!Console.IsOutputRedirected)
            Console.SetOut(new LenientWriter(Console.Out));
        Console.SetError(new LenientWriter(Console.Error));
        return Run(args, Console.Out, Console.Error);
    }

    private static ParseResult Parse(string[] args)
    {
        // Without response files, a file's name may start with @.
        var parsed = CreateRoot().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Errors.Count > 0 ? throw new UsageException(Describe(parsed)) : parsed;
    }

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
