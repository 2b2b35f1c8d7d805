using Falc.Solver;
using Falc.Spread;

namespace Falc.Models;

/// <summary>Which rows and columns have an observed cell.</summary>
internal sealed class Coverage(Slice slice)
{
    private const int Listed = 5;
    private readonly bool[] _rows = new bool[slice.OwnRows];
    private readonly bool[] _columns = new bool[slice.OwnColumns];

    public static Coverage Of(Matrix data, Slice? slice = null)
    {
        var coverage = new Coverage(slice ?? Slice.Whole(data.Rows, data.Columns));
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

    /// <summary>Takes a cell by its place in this rank's part.</summary>
    public void Mark(int row, int column) => _rows[row] = _columns[column] = true;

    public void Report(Run run)
    {
        var labels = run.Options.Labels;
        var rows = List(Joined(_rows, slice.AlongRows), "row", labels.Rows, slice.AlongColumns, slice.FirstRow);
        var columns = List(Joined(_columns, slice.AlongColumns), "column", labels.Columns, slice.AlongRows, slice.FirstColumn);
        foreach (var empty in (string?[])[rows, columns])
        {
            if (empty is not null)
                run.Warn($"{empty}. Nothing determines the low-rank part there.");
        }
    }

    /// <summary>Says which rows or columns are not seen; null when all are.</summary>
    public static string? List(bool[] seen, string kind, IReadOnlyList<string>? labels) => List(seen, kind, labels, Team.Alone, 0);

    /// <summary>The same where each of these ranks has a run of the lines.</summary>
    private static string? List(bool[] seen, string kind, IReadOnlyList<string>? labels, Team holders, int first)
    {
        var count = holders.Sum(seen.AsSpan().Count(false));
        if (count == 0)
            return null;
        double[] own = [.. Enumerable.Range(0, seen.Length).Where(index => !seen[index]).Take(Listed).Select(index => first + index)];
        var list = string.Join(", ", holders.Concatenate(own).Take(Listed).Select(index => Name(labels, (int)index)));
        return $"{count} {kind}{(count == 1 ? " has" : "s have")} no observed cell "
            + $"({list}{(count > Listed ? ", …" : "")}{(labels is null ? "; counted from 0" : "")})";
    }

    /// <summary>What any of the ranks that share these lines has seen.</summary>
    private static bool[] Joined(bool[] seen, Team sharers)
    {
        if (!sharers.IsSpread)
            return seen;
        var counts = Array.ConvertAll(seen, isSeen => isSeen ? 1.0 : 0);
        sharers.Sum(counts);
        return Array.ConvertAll(counts, count => count > 0);
    }
}
