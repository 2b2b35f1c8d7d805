using Falc.Cli.Report;
using Falc.IO;
using Falc.IO.Text;

namespace Falc.Cli.Solving;

/// <summary>outliers.csv: the cells of the sparse part, largest first, by row and column label.</summary>
internal static class OutlierTable
{
    private const int MostListed = 100_000;
    private const int MostShown = 20;

    public static void Write(
        Outputs outputs, MatrixData input, Matrix values, Matrix lowRank, Matrix sparse, IReadOnlyList<double>? columnScales)
    {
        var (cells, count) = Largest(sparse, columnScales);
        int Row(int k) => cells[k] % sparse.Rows;
        int Column(int k) => cells[k] / sparse.Rows;
        outputs.Add("outliers.csv", stream => TableColumn.Write(
            stream,
            input.Dialect,
            cells.Length,
            TableColumn.OfLabels("row", input.RowLabels, Row),
            TableColumn.OfLabels("column", input.ColumnLabels, Column),
            TableColumn.OfNumbers("value", k => values.Values[cells[k]]),
            TableColumn.OfNumbers("expected", k => lowRank.Values[cells[k]]),
            TableColumn.OfNumbers("deviation", k => sparse.Values[cells[k]])));
        outputs.Details.Add(("outliers", count));
        outputs.Outliers = [.. cells.Take(MostShown).Select((cell, k) => new ReportOutlier(
            input.RowNames()[Row(k)],
            input.ColumnNames()[Column(k)],
            values.Values[cell],
            lowRank.Values[cell],
            sparse.Values[cell]))];
        outputs.Findings.Add(outputs.Outliers is [var top, ..]
            ? $"{count} of {sparse.Values.Length} cells {(count == 1 ? "is an outlier" : "are outliers")}; "
                + Summary.Text($"the largest is row {top.Row}, column {top.Column}: {top.Value:G5}, expected {top.Expected:G5}")
            : "no cell is an outlier");
    }

    private static (int[] Cells, int Count) Largest(Matrix sparse, IReadOnlyList<double>? columnScales)
    {
        var smallestFirst = new PriorityQueue<int, double>();
        var count = 0;
        var values = sparse.Values;
        for (var cell = 0; cell < values.Length; cell++)
        {
            if (values[cell] == 0)
                continue;
            var size = Math.Abs(values[cell]) / (columnScales?[cell / sparse.Rows] ?? 1);
            if (count++ < MostListed)
                smallestFirst.Enqueue(cell, size);
            else
                smallestFirst.EnqueueDequeue(cell, size);
        }

        var cells = new int[smallestFirst.Count];
        for (var k = cells.Length - 1; k >= 0; k--)
            cells[k] = smallestFirst.Dequeue();
        return (cells, count);
    }
}
