using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;

namespace Falc.Cli.Commands;

/// <summary>A task on a table with a sample in each row.</summary>
internal abstract class TableTaskCommand : Command
{
    private readonly Argument<string> _table = new("TABLE") { Description = "A table with a sample in each row, or a single series." };
    private readonly Option<int?> _period = NumberOption.Count(
        "--period", "The rows after which the data repeats, such as 24 for hourly readings; 0 for none. Default: found.", least: 0);
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    /// <summary>The task's own option comes first in the help.</summary>
    protected TableTaskCommand(string name, string description, Option own)
        : base(name, description)
    {
        Arguments.Add(_table);
        this.AddOptions(_period, own);
        _solve = new SolveOptions(this, isTask: true);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        SetAction(Run);
    }

    protected abstract int Solve(ParseResult parsed, Job job, MatrixData input, int? period);

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_table);
        using var job = new Job(parsed, _solve, path);
        job.UseLooseDefaults();
        var read = _layout.Read(parsed, job, path, _reading.ToReadOptions(parsed), InputLayout.UsuallyMatrix);
        var input = LayoutOptions.AsTable(job, path, read, sortsRows: true).WithGaps();
        if (input is { Rows: 1, Columns: > 1 })
            job.Note(path, "one row, which is taken as a series");
        return input.Frames is null
            ? Solve(parsed, job, input, parsed.GetValue(_period))
            : throw new UsageException($"{path} is an array of frames, and {Name} takes a table.");
    }
}
