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
        var labels = run.Options.Labels;
        foreach (var empty in (string?[])[List(_rows, "row", labels.Rows), List(_columns, "column", labels.Columns)])
        {
            if (empty is not null)
                run.Warn($"{empty}. Nothing determines the low-rank part there.");
        }
    }

    /// <summary>Says which rows or columns are not seen; null when all are.</summary>
    public static string? List(bool[] seen, string kind, IReadOnlyList<string>? labels)
    {
        var empty = new List<int>();
        for (var index = 0; index < seen.Length; index++)
        {
            if (!seen[index])
                empty.Add(index);
        }

        if (empty.Count == 0)
            return null;
        var list = string.Join(", ", empty.Take(Listed).Select(index => Name(labels, index))) + (empty.Count > Listed ? ", …" : "");
        return $"{empty.Count} {kind}{(empty.Count == 1 ? " has" : "s have")} no observed cell "
            + $"({list}{(labels is null ? "; counted from 0" : "")})";
    }
}
