using System.Collections;
using Falc.IO;

namespace Falc.Cli.Solving;

/// <summary>Names rows and columns as the user's file does: by label, or else by number from 1.</summary>
internal static class Places
{
    public static IReadOnlyList<string> RowNames(this MatrixData data) => data.RowLabels ?? new Numbers(data.Rows);

    public static IReadOnlyList<string> ColumnNames(this MatrixData data) => data.ColumnLabels ?? new Numbers(data.Columns);

    public static string Place(this MatrixData data, int row, int column) => data.Frames is null
        ? $"row {data.Whole.RowNames()[data.Slice.FirstRow + row]}, column {data.Whole.ColumnNames()[data.Slice.FirstColumn + column]}"
        : $"a pixel of frame {column}";

    /// <summary>Refuses the cells that a solver would refuse, in words that name the file and the place in it.</summary>
    public static void RequireUsable(this MatrixData data, string path, bool allowGaps)
    {
        var slice = data.Slice;
        if (slice.Cells == 0)
            throw new UsageException($"{path} is empty: it has {slice.Rows} rows and {slice.Columns} columns.");
        data.Imaginary?.RequireUsable(path, allowGaps);
        ReadOnlySpan<double> values = data.Dense is null ? data.Sparse!.Values : data.Dense.Values;
        var gaps = 0;
        for (var cell = 0; cell < values.Length; cell++)
        {
            if (double.IsFinite(values[cell]))
                continue;
            if (!allowGaps || !double.IsNaN(values[cell]))
                throw BadCell(data, path, cell, double.IsNaN(values[cell]), allowGaps);
            gaps++;
        }

        if (data.Dense is not null && !slice.Team.Any(gaps < values.Length))
            throw new UsageException($"Every cell of {path} is missing.");
    }

    private static UsageException BadCell(MatrixData data, string path, int cell, bool isGap, bool allowGaps)
    {
        var place = data.Sparse is { } listed
            ? data.Place(listed.RowIndices[cell], listed.ColumnIndices[cell])
            : data.Place(cell % data.Rows, cell / data.Rows);
        var advice = allowGaps ? "Correct it, or mark it as missing with NaN." : "This input needs a finite number in every cell.";
        return new UsageException($"{path}: {place} is {(isGap ? "missing" : "infinite")}. {advice}");
    }

    private sealed class Numbers(int count) : IReadOnlyList<string>
    {
        public int Count => count;

        public string this[int index] => $"{index + 1}";

        public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
