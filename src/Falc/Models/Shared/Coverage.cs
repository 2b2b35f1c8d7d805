using Falc.Solver;

namespace Falc.Models;

/// <summary>Which rows and columns have an observed cell.</summary>
internal sealed class Coverage(int rows, int columns)
{
    private const int Listed = 5;
    private readonly bool[] _rows = new bool[rows];
    private readonly bool[] _columns = new bool[columns];

    public static Coverage Of(Matrix data)
    {
        var coverage = new Coverage(data.Rows, data.Columns);
        for (var column = 0; column < data.Columns; column++)
        {
            var cells = data.Column(column);
            for (var row = 0; row < cells.Length; row++)
            {
                if (!double.IsNaN(cells[row]))
                    coverage.Mark(row, column);
            }
        }

        return coverage;
    }

    public static string Name(IReadOnlyList<string>? labels, int index) => labels is null ? $"{index}" : $"'{labels[index]}'";

    public void Mark(int row, int column) => _rows[row] = _columns[column] = true;

    public void Report(Run run)
    {
        Report(run, _rows, "row", run.Options.Labels.Rows);
        Report(run, _columns, "column", run.Options.Labels.Columns);
    }

    private static void Report(Run run, bool[] seen, string kind, IReadOnlyList<string>? labels)
    {
        var empty = new List<int>();
        for (var index = 0; index < seen.Length; index++)
        {
            if (!seen[index])
                empty.Add(index);
        }

        if (empty.Count == 0)
            return;
        var list = string.Join(", ", empty.Take(Listed).Select(index => Name(labels, index))) + (empty.Count > Listed ? ", …" : "");
        run.Warn(
            $"{empty.Count} {kind}{(empty.Count == 1 ? " has" : "s have")} no observed cell "
            + $"({list}{(labels is null ? "; counted from 0" : "")}). Nothing determines the low-rank part there.");
    }
}
