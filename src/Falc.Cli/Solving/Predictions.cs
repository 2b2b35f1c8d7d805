using System.CommandLine;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Text;

namespace Falc.Cli.Solving;

/// <summary>--predict and predictions.csv: the cells that the user asks for.</summary>
internal sealed class Predictions(MatrixData input, CellList cells)
{
    public static Option<string> Option() =>
        new("--predict") { Description = "Fill the cells that this file lists, into predictions.csv.", HelpName = "CELLS" };

    /// <summary>Null when no file is named.</summary>
    public static Predictions? Read(Job job, string? path, MatrixData input)
    {
        if (path is null)
            return null;
        var cells = CellList.Read(path, input.Whole);
        if (cells.UnknownCount is > 0 and var unknown)
            job.Warn($"{unknown} of the wanted cells name a row or a column that the data lacks. The average one stands in for it.");
        return new Predictions(input, cells);
    }

    /// <summary>Writes each cell's value. A row or a column that the data lacks is given as −1. Ranks add up their values.</summary>
    public void Write(Outputs outputs, Func<int, int, double> valueAt)
    {
        double[] found = [.. Enumerable.Range(0, cells.Count).Select(cell => valueAt(cells.Row(cell), cells.Column(cell)))];
        input.Slice.Team.Sum(found);
        var values = TableColumn.OfNumbers("value", cell => found[cell]);
        outputs.Add(
            "predictions.csv",
            stream => TableColumn.Write(stream, input.Dialect, cells.Count, cells.RowIds("row"), cells.ColumnIds("column"), values));
        outputs.Findings.Add($"predictions.csv has {Summary.Count(cells.Count, "cell")}");
    }
}
