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

    /// <summary>
    /// Makes a table of cells dense, with gaps where nothing is listed. A coordinate file, whose other cells are zeros, stays as it is.
    /// </summary>
    public static MatrixData AsTable(Job job, string path, MatrixData data, bool sortsRows)
    {
        if (data is not { Sparse: { } cells, RowLabels: not null })
            return data;
        var sorted = sortsRows ? RowOrder.Sorted(data) : null;
        if (sortsRows)
        {
            job.Note(path, sorted is null
                ? "rows in order of first appearance, as their IDs are not numbers or ISO dates"
                : "rows sorted by ID");
        }

        var table = (sorted ?? data).WithGaps();
        var repeats = (long)job.Team.Sum(cells.Count - table.Dense!.Values.Length + table.Dense.Values.Count(double.NaN));
        if (repeats > 0)
        {
            job.Warn($"{path} lists {Summary.Count(repeats, "cell")} again, and the last value counts. "
                + "If another column tells them apart, use --cells.");
        }

        return table;
    }

    /// <summary>The user's layout, or else the command's usual one.</summary>
    public CellLayout Layout(ParseResult parsed, InputLayout usual, bool allowsPairs = false)
    {
        var picks = parsed.GetValue(_cells)?.Split(',');
        if (picks is not null && (picks.Length > 3 || picks.Length < (allowsPairs ? 2 : 3)))
            throw new UsageException($"--cells takes ROW,COLUMN,VALUE, such as time,sensor,reading, not '{parsed.GetValue(_cells)}'.");
        var lines = parsed.GetValue(_layout) is { } name ? Enum.Parse<InputLayout>(name, ignoreCase: true)
            : picks is null ? usual
            : InputLayout.Cells;
        return picks is not null && lines == InputLayout.Matrix
            ? throw new UsageException("Give --cells or --layout matrix, not both.")
            : new CellLayout(lines, picks, allowsPairs);
    }

    /// <summary>
    /// Reads an input without gaps. In a table of cells, what is not listed is zero, and IDs that are numbers are sorted.
    /// </summary>
    public MatrixData ReadWhole(ParseResult parsed, Job job, string path, ReadOptions options, InputLayout usual)
    {
        var data = job.Accept(path, CellTable.Read(path, Layout(parsed, usual), options), allowGaps: false);
        if (data is not { Sparse: { } cells, RowLabels: not null })
            return data;
        if (cells.Count < (long)cells.Rows * cells.Columns)
            job.Note(path, "cells that are not listed are 0");
        return RowOrder.SortedBothWays(data);
    }

    /// <summary>Reads an input that may have gaps.</summary>
    public MatrixData Read(ParseResult parsed, Job job, string path, ReadOptions options, InputLayout usual, bool allowsPairs = false) =>
        job.Accept(path, CellTable.Read(path, Layout(parsed, usual, allowsPairs), options with { Team = job.Team }), allowGaps: true);
}
