using System.CommandLine;
using Falc.IO;

namespace Falc.Cli.Solving;

/// <summary>The options that say where results go, and in what form.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The folder for the results. Default: the input's name and the command's, such as data-pcp.",
        HelpName = "DIR",
    };

    private readonly Option<string> _format = new("--format") { Description = "The format of the results. Default: like the input." };
    private readonly Option<bool> _force = new("--force") { Description = "Replace earlier results in the output folder." };

    public OutputOptions(Command command)
    {
        _format.AcceptOnlyFromAmong("csv", "npy", "mat", "mtx", "parquet");
        command.AddOptions(_output, _format, _force);
    }

    public MatrixFormat? Format(ParseResult parsed) =>
        parsed.GetValue(_format) is { } name ? Enum.Parse<MatrixFormat>(name, ignoreCase: true) : null;

    public ResultFolder Prepare(ParseResult parsed, string defaultName, IEnumerable<string> inputs) =>
        ResultFolder.Prepare(Job.TeamOf(parsed), parsed.GetValue(_output) ?? defaultName, parsed.GetValue(_force), inputs);
}
