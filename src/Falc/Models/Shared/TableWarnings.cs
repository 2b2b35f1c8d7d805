using System.Globalization;
using Falc.Solver;
using Falc.Spread;

namespace Falc.Models;

/// <summary>Warns of tables on which an optimal answer is of no use. It reads a sample of the cells, so it costs next to nothing.</summary>
internal static class TableWarnings
{
    /// <summary>A column swamps the others when its typical cell is this many times that of the usual column.</summary>
    private const double Swamping = 30;
    private const int SizeSamples = 15;
    private const int MostColumns = 256;

    /// <summary>About this many cells are searched for a missing mark.</summary>
    private const int MarkSamples = 30_000;
    private const int FewestMarks = 3;
    private const int MostMarks = 3;
    private const int FewKinds = 10;

    /// <summary>Marks are at least this large, or else negative whole numbers.</summary>
    private const double LargeMark = 99;

    /// <summary>A mark lies this many times as far from its column's middle as nine in ten of the other cells.</summary>
    private const double MarkDistance = 3;

    private delegate double[] CellReader(int count, Func<int, (int Row, int Column)> placeOf);

    public static void ForSplit(Run run, Matrix data, Slice slice, bool isScaled) =>
        ForSplit(run, slice, isScaled, (count, placeOf) => slice.Gather(data, count, placeOf));

    /// <summary>The same for a table that is held as its transpose.</summary>
    public static void ForSplitOfTranspose(Run run, Matrix turned) => ForSplit(
        run,
        Slice.Whole(turned.Columns, turned.Rows),
        isScaled: false,
        (count, placeOf) => [.. Enumerable.Range(0, count).Select(placeOf).Select(place => turned[place.Column, place.Row])]);

    public static void ForCompletion(Run run, Observations cells, bool isUnitFree)
    {
        var slice = cells.Slice;
        if (IsOneSeries(run, slice.Rows, slice.Columns, "nothing determines its gaps. The impute task fills them from their neighbours"))
            return;
        var stride = Stride(slice.Columns, MostColumns);
        var columns = new (int Index, List<double> Cells)[((slice.Columns - 1) / stride) + 1];
        for (var k = 0; k < columns.Length; k++)
            columns[k] = (k * stride, []);
        var random = new SeededRandom(1);
        var step = Stride(cells.Total / stride, MarkSamples);
        var pairs = new List<double>();
        for (var k = 0L; k < cells.Count; k += 1 + random.Below((2 * step) - 1))
        {
            if (cells.WholeColumn((int)k) % stride == 0)
                pairs.AddRange(cells.WholeColumn((int)k) / stride, cells.Values[k]);
        }

        foreach (var pair in slice.Team.Concatenate([.. pairs]).Chunk(2))
            columns[(int)pair[0]].Cells.Add(pair[1]);
        if (!isUnitFree)
            MixedUnits(run, columns, "use --noise auto or --scale-columns, or the impute task");
        MissingMark(run, columns);
    }

    /// <summary>For the tasks, which cope with everything but a missing mark.</summary>
    public static void ForTask(Run run, Matrix data)
    {
        var slice = Slice.Whole(data.Rows, data.Columns);
        MissingMark(run, SampleColumns(slice, (count, placeOf) => slice.Gather(data, count, placeOf)));
    }

    /// <summary>The same for values that all have one scale.</summary>
    public static void ForRatings(Run run, double[] ratings)
    {
        var step = Stride(ratings.Length, MarkSamples);
        MissingMark(run, [(-1, [.. ratings.Where((_, k) => k % step == 0)])]);
    }

    private static void ForSplit(Run run, Slice slice, bool isScaled, CellReader read)
    {
        if (IsOneSeries(run, slice.Rows, slice.Columns, "no cell can break the pattern. The anomalies task finds the series' period"))
            return;
        var columns = SampleColumns(slice, read);
        if (!isScaled)
            MixedUnits(run, columns, "add --scale-columns, or use the anomalies task");
        MissingMark(run, columns);
    }

    private static int Stride(long count, int most) => (int)((Math.Max(count, 1) - 1) / most) + 1;

    private static (int Index, List<double> Cells)[] SampleColumns(Slice slice, CellReader read)
    {
        var stride = Stride(slice.Columns, MostColumns);
        var columns = new (int Index, List<double> Cells)[((slice.Columns - 1) / stride) + 1];
        var step = Stride(slice.Rows, MarkSamples / columns.Length);
        var rows = ((slice.Rows - 1) / step) + 1;
        var cells = read(rows * columns.Length, k => (k % rows * step, k / rows * stride));
        for (var k = 0; k < columns.Length; k++)
        {
            columns[k] = (k * stride, [.. cells.AsSpan(k * rows, rows)]);
            columns[k].Cells.RemoveAll(double.IsNaN);
        }

        return columns;
    }

    private static bool IsOneSeries(Run run, int rows, int columns, string consequence)
    {
        var isOne = Math.Min(rows, columns) == 1 && Math.Max(rows, columns) > 1;
        if (isOne)
            run.Warn($"The data is a single series, which has rank one whatever it holds, so {consequence}.");
        return isOne;
    }

    /// <summary>Looks for a column far larger than the middle one, or a quarter of the columns far smaller than the largest.</summary>
    private static void MixedUnits(Run run, (int Index, List<double> Cells)[] columns, string cure)
    {
        var sizes = new List<double>();
        var largest = (Size: 0.0, Column: 0);
        Span<double> sample = stackalloc double[SizeSamples];
        foreach (var (index, cells) in columns)
        {
            var count = Math.Min(cells.Count, SizeSamples);
            for (var k = 0; k < count; k++)
                sample[k] = Math.Abs(cells[(int)((long)k * cells.Count / count)]);
            sample[..count].Sort();
            if (count < 3 || sample[count / 2] == 0)
                continue;
            sizes.Add(sample[count / 2]);
            largest = sizes[^1] > largest.Size ? (sizes[^1], index) : largest;
        }

        sizes.Sort();
        var ratio = sizes.Count > 1 ? largest.Size / sizes[(sizes.Count - 1) / 4] : 1;
        if (ratio > Swamping)
        {
            run.Warn(
                $"Column {run.ColumnName(largest.Column)} is about {Require.Text(Math.Round(ratio))} times as large as others, and its "
                + $"scale swamps theirs. If the columns have different units, {cure}.");
        }
    }

    private static void MissingMark(Run run, (int Index, List<double> Cells)[] columns)
    {
        var marks = new List<double>();
        foreach (var (index, cells) in columns)
        {
            for (var sign = -1; sign <= 1 && marks.Count < MostMarks; sign += 2)
            {
                if (MarkIn(cells, sign) is not { } mark || marks.Contains(mark))
                    continue;
                marks.Add(mark);
                run.Warn(
                    $"The value {Require.Text(mark)} recurs{(index < 0 ? "" : $" in column {run.ColumnName(
                        index)}")}, far from all others. "
                    + $"If it marks a missing cell, say so with --missing {mark.ToString(CultureInfo.InvariantCulture)}, or make it NaN.");
            }
        }
    }

    /// <summary>A value at one end of a column that recurs, and lies far from the rest or alone on its side of zero.</summary>
    private static double? MarkIn(List<double> cells, int sign)
    {
        var end = double.NegativeInfinity;
        var repeats = 0;
        foreach (var cell in cells)
        {
            repeats = sign * cell > end ? 1 : repeats + (sign * cell == end ? 1 : 0);
            end = Math.Max(end, sign * cell);
        }

        if (repeats < FewestMarks || !(end >= LargeMark || (sign < 0 && end >= 1 && double.IsInteger(end))))
            return null;
        var rest = cells.FindAll(cell => sign * cell < end).ConvertAll(cell => sign * cell);
        rest.Sort();
        var kinds = rest.Distinct().Count();
        if (kinds < 2)
            return null;
        var distance = end - rest[^1];

        // Codes and flags have few values, each of which stands somewhat apart.
        if (kinds < FewKinds)
            return end >= LargeMark && distance > MarkDistance * MarkDistance * (rest[^1] - rest[0]) ? sign * end : null;
        var middle = rest[rest.Count / 2];
        var reach = Math.Max(rest[rest.Count * 19 / 20] - middle, middle - rest[rest.Count / 20]);

        // Among whole numbers, −1 may just be the next one. It is then no more common than its neighbour.
        var isNext = distance <= 1 && rest.TrueForAll(double.IsInteger) && repeats <= MarkDistance * (rest.Count - rest.IndexOf(rest[^1]));
        var isAlone = rest[^1] <= 0 && distance > reach / 10 && !isNext;
        return isAlone || (end - middle > MarkDistance * reach && distance > reach) ? sign * end : null;
    }
}
