using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>The observed cells of a matrix, each once, grouped along its longer side.</summary>
internal sealed record Observations(int Rows, int Columns, int[] LongIndices, int[] ShortIndices, double[] Values)
{
    public bool IsTall => Rows > Columns;

    public int Count => Values.Length;

    public int ShortSide => Math.Min(Rows, Columns);

    public int LongSide => Math.Max(Rows, Columns);

    /// <summary>The cells of a dense matrix that are not NaN.</summary>
    public static SparseMatrix Listed(Matrix data)
    {
        var missing = (int)Require.Cells(data, nameof(data), allowMissing: true).MissingCount;
        var cells = data.Values;
        var count = cells.Length - missing;
        var rows = new int[count];
        var columns = new int[count];
        var values = new double[count];
        for (int cell = 0, k = 0; cell < cells.Length; cell++)
        {
            if (!double.IsNaN(cells[cell]))
                (rows[k], columns[k], values[k++]) = (cell % data.Rows, cell / data.Rows, cells[cell]);
        }

        return new SparseMatrix(data.Rows, data.Columns, rows, columns, values);
    }

    /// <summary>Checks the cells, averages repeats, and warns of those and of empty rows and columns.</summary>
    public static Observations From(SparseMatrix data, Run run, bool warnsOfRepeats = true, bool warnsOfEmptyLines = true)
    {
        Require.Cells(data, nameof(data), allowMissing: true);
        MemoryBudget.Require(
            (130.0 * data.Count) + (1200.0 * data.Rows) + (1200.0 * data.Columns), $"Completing a {data.Rows}×{data.Columns} matrix");
        var lines = data.Rows > data.Columns
            ? new SparsePattern(data.Rows, data.Columns, data.RowIndices, data.ColumnIndices)
            : new SparsePattern(data.Columns, data.Rows, data.ColumnIndices, data.RowIndices);
        var cells = new Observations(data.Rows, data.Columns, Room<int>(), Room<int>(), Room<double>());
        var (count, repeats, firstRepeat) = cells.Merge(lines, data.Values);
        Require.That(count > 0, nameof(data), "Every cell of data is missing.");
        if (repeats > 0 && warnsOfRepeats)
        {
            var (rows, columns) = run.Options.Labels;
            var place = $"row {Coverage.Name(rows, cells.Row(firstRepeat))}, column {Coverage.Name(columns, cells.Column(firstRepeat))}";
            run.Warn(
                $"{repeats} duplicate {(repeats == 1 ? "entry repeats" : "entries repeat")} a cell, such as {place}"
                + $"{(rows is null ? " (counted from 0)" : "")}. The values of each such cell were averaged.");
        }

        var coverage = new Coverage(data.Rows, data.Columns);
        for (var k = 0; k < count; k++)
            coverage.Mark(cells.Row(k), cells.Column(k));
        if (warnsOfEmptyLines)
            coverage.Report(run);
        return count == data.Count ? cells : cells.Pick([.. Enumerable.Range(0, count)]);

        T[] Room<T>()
            where T : unmanaged => LargeArrays.Uninitialized<T>(data.Count);
    }

    public int Row(int k) => IsTall ? LongIndices[k] : ShortIndices[k];

    public int Column(int k) => IsTall ? ShortIndices[k] : LongIndices[k];

    /// <summary>The cells' places, held wide, ready for any values.</summary>
    public SparseSource Source(Workspace workspace) => new(workspace, new(LongSide, ShortSide, LongIndices, ShortIndices));

    /// <summary>A seeded tenth of the cells, up to a limit, and the places of the others.</summary>
    public (Observations HeldOut, int[] Others) HoldOut(int most)
    {
        var chosen = new SeededRandom(1).Choose(Math.Min(Count / 10, most), Count);
        return (Pick(chosen), [.. Enumerable.Range(0, Count).Where(k => Array.BinarySearch(chosen, k) < 0)]);
    }

    /// <summary>Some of the cells, given in rising order.</summary>
    public Observations Pick(int[] chosen) => new(
        Rows,
        Columns,
        Array.ConvertAll(chosen, k => LongIndices[k]),
        Array.ConvertAll(chosen, k => ShortIndices[k]),
        Array.ConvertAll(chosen, k => Values[k]));

    private (int Count, int Repeats, int FirstRepeat) Merge(SparsePattern lines, ReadOnlySpan<double> values)
    {
        var count = 0;
        var repeats = 0;
        var firstRepeat = 0;
        var placeOf = new int[ShortSide];
        var timesSeen = new int[ShortSide];
        Array.Fill(placeOf, -1);
        for (var line = 0; line < lines.Lines; line++)
        {
            var lineStart = count;
            for (int slot = lines.Start(line), end = lines.Start(line + 1); slot < end; slot++)
            {
                var position = lines.Position(slot);
                var value = values[lines.Entry(slot)];
                if (double.IsNaN(value))
                    continue;
                if (placeOf[position] < lineStart)
                {
                    placeOf[position] = count;
                    timesSeen[position] = 1;
                    (LongIndices[count], ShortIndices[count], Values[count++]) = (line, position, value);
                    continue;
                }

                firstRepeat = repeats++ == 0 ? placeOf[position] : firstRepeat;
                Values[placeOf[position]] += (value - Values[placeOf[position]]) / ++timesSeen[position];
            }
        }

        return (count, repeats, firstRepeat);
    }
}
