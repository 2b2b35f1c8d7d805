using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;

namespace Falc.Cli;

/// <summary>The options of every command that can read a table with one cell in each line.</summary>
internal sealed class LayoutOptions
{
    private readonly Option<string> _layout =
        new("--layout") { Description = "Whether a table's lines are rows of a matrix or single cells." };
    private readonly Option<string> _cells = new("--cells")
    {
        Description = "The lines are single cells, in these columns: headings, or numbers from 1.",
        HelpName = "ROW,COLUMN,VALUE",
    };

    public LayoutOptions(Command command)
    {
        _layout.AcceptOnlyFromAmong("auto", "matrix", "cells");
        command.AddOptions(_layout, _cells);
    }

    /// <summary>Reads an input that may have gaps, in the user's layout or else the command's usual one.</summary>
    public MatrixData Read(ParseResult parsed, Job job, string path, ReadOptions options, InputLayout usual, bool allowsPairs = false)
    {
        var picks = parsed.GetValue(_cells)?.Split(',');
        if (picks is not null && (picks.Length > 3 || picks.Length < (allowsPairs ? 2 : 3)))
            throw new UsageException($"--cells takes ROW,COLUMN,VALUE, such as time,sensor,reading, not '{parsed.GetValue(_cells)}'.");
        var lines = parsed.GetValue(_layout) is { } name ? Enum.Parse<InputLayout>(name, ignoreCase: true)
            : picks is null ? usual
            : InputLayout.Cells;
        if (picks is not null && lines == InputLayout.Matrix)
            throw new UsageException("Give --cells or --layout matrix, not both.");
        return job.Accept(path, CellTable.Read(path, new CellLayout(lines, picks, allowsPairs), options), allowGaps: true);
    }
}
