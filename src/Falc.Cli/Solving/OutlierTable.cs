using System.Runtime.InteropServices;
using Falc.Cli.Report;
using Falc.IO;
using Falc.IO.Text;
using Falc.Spread;

namespace Falc.Cli.Solving;

/// <summary>outliers.csv: the cells of the sparse part, largest first, by row and column label.</summary>
internal static class OutlierTable
{
    private const int MostListed = 100_000;
    private const int MostShown = 20;

    public static void Write(
        Outputs outputs, MatrixData input, Matrix values, Matrix lowRank, Matrix sparse, IReadOnlyList<double>? columnScales)
    {
        var (slice, whole) = (input.Slice, input.Whole);
        var (largest, own) = Largest(sparse, slice, columnScales);
        var count = slice.Team.Sum(own);
        var listed = Array.ConvertAll(largest, found => new Outlier(
            slice.FirstRow + (found.Cell % sparse.Rows),
            slice.FirstColumn + (found.Cell / sparse.Rows),
            values.Values[found.Cell],
            lowRank.Values[found.Cell],
            sparse.Values[found.Cell],
            found.Size));
        listed = slice.Team.IsSpread ? LargestOfAll(slice.Team, listed) : listed;
        outputs.Add("outliers.csv", stream => TableColumn.Write(
            stream,
            input.Dialect,
            listed.Length,
            TableColumn.OfLabels("row", whole.RowLabels, k => (int)listed[k].Row),
            TableColumn.OfLabels("column", whole.ColumnLabels, k => (int)listed[k].Column),
            TableColumn.OfNumbers("value", k => listed[k].Value),
            TableColumn.OfNumbers("expected", k => listed[k].Expected),
            TableColumn.OfNumbers("deviation", k => listed[k].Deviation)));
        outputs.Details.Add(("outliers", count));
        outputs.Outliers = [.. listed.Take(MostShown).Select(cell => new ReportOutlier(
            whole.RowNames()[(int)cell.Row], whole.ColumnNames()[(int)cell.Column], cell.Value, cell.Expected, cell.Deviation))];
        outputs.Findings.Add(outputs.Outliers is [var top, ..]
            ? $"{(long)count} of {slice.Cells} cells {(count == 1 ? "is an outlier" : "are outliers")}; "
                + Summary.Text($"the largest is row {top.Row}, column {top.Column}: {top.Value:G5}, expected {top.Expected:G5}")
            : "no cell is an outlier");
    }

    private static ((int Cell, double Size)[] Cells, int Count) Largest(Matrix sparse, Slice slice, IReadOnlyList<double>? columnScales)
    {
        var smallestFirst = new PriorityQueue<int, double>();
        var count = 0;
        var values = sparse.Values;
        for (var cell = 0; cell < values.Length; cell++)
        {
            if (values[cell] == 0)
                continue;
            var size = Math.Abs(values[cell]) / (columnScales?[slice.FirstColumn + (cell / sparse.Rows)] ?? 1);
            if (count++ < MostListed)
                smallestFirst.Enqueue(cell, size);
            else
                smallestFirst.EnqueueDequeue(cell, size);
        }

        var cells = new (int Cell, double Size)[smallestFirst.Count];
        for (var k = cells.Length - 1; k >= 0; k--)
            smallestFirst.TryDequeue(out cells[k].Cell, out cells[k].Size);
        return (cells, count);
    }

    /// <summary>No cell below the smallest of the ranks' equal shares of the list can be on it, so those are not sent.</summary>
    private static Outlier[] LargestOfAll(Team team, Outlier[] own)
    {
        var share = (MostListed / team.Size) + 1;
        var least = -team.Max(own.Length < share ? 0 : -own[share - 1].Size);
        var numbers = team.Concatenate(MemoryMarshal.Cast<Outlier, double>(Array.FindAll(own, cell => cell.Size >= least)));
        return [.. MemoryMarshal.Cast<double, Outlier>(numbers).ToArray().OrderByDescending(cell => cell.Size).Take(MostListed)];
    }

    private readonly record struct Outlier(double Row, double Column, double Value, double Expected, double Deviation, double Size);
}
