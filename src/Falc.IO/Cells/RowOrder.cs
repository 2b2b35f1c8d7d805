using System.Globalization;

namespace Falc.IO.Cells;

/// <summary>Puts the rows of a list of cells in time order. They come in order of first appearance, which gaps scramble.</summary>
internal static class RowOrder
{
    /// <summary>The rows sorted by their IDs; null unless those are all numbers, or all dates that begin with the year.</summary>
    public static MatrixData? Sorted(MatrixData data)
    {
        if (data is not { Sparse: { } cells, RowLabels: { } labels } || (Keys(labels, Number) ?? Keys(labels, Moment)) is not { } keys)
            return null;
        int[] order = [.. Enumerable.Range(0, keys.Length).OrderBy(row => keys[row])];
        var places = new int[order.Length];
        for (var place = 0; place < order.Length; place++)
            places[order[place]] = place;
        var rows = Array.ConvertAll(cells.RowIndices.ToArray(), row => places[row]);
        var sorted = new SparseMatrix(cells.Rows, cells.Columns, rows, cells.ColumnIndices.ToArray(), cells.Values.ToArray());
        return data.WithCells(sorted) with { RowLabels = Array.ConvertAll(order, row => labels[row]) };
    }

    /// <summary>The rows and the columns sorted, each as far as their IDs allow.</summary>
    public static MatrixData SortedBothWays(MatrixData data)
    {
        var turned = Turned(Sorted(data) ?? data);
        return Turned(Sorted(turned) ?? turned) with { CornerLabel = data.CornerLabel };
    }

    private static MatrixData Turned(MatrixData data) => new(data.Sparse!.Transpose())
    {
        RowLabels = data.ColumnLabels,
        ColumnLabels = data.RowLabels,
        Dialect = data.Dialect,
        Format = data.Format,
    };

    private static decimal[]? Keys(IReadOnlyList<string> labels, Func<string, decimal?> parse)
    {
        decimal[] keys = [.. labels.Select(parse).TakeWhile(key => key is not null).Select(key => key!.Value)];
        return keys.Length == labels.Count ? keys : null;
    }

    private static decimal? Number(string label) =>
        decimal.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>In other dates, the day and the month cannot be told apart.</summary>
    private static decimal? Moment(string label) => label.Length > 4 && !label.AsSpan(0, 4).ContainsAnyExceptInRange('0', '9')
        && DateTimeOffset.TryParse(label, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment)
            ? moment.UtcTicks
            : null;
}
