using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;
using Falc.Spread;

namespace Falc.Models;

/// <summary>
/// The observed cells of a matrix, each once, grouped along its longer side. In a spread solve they are this rank's, and the sizes
/// and places are those within its part.
/// </summary>
internal sealed record Observations(Slice Slice, int[] LongIndices, int[] ShortIndices, double[] Values)
{
    public int Rows => Slice.OwnRows;

    public int Columns => Slice.OwnColumns;

    public bool IsTall => Slice.IsTall;

    public int Count => Values.Length;

    /// <summary>The cells of all ranks.</summary>
    public long Total { get; } = (long)Slice.Team.Sum(Values.Length);

    public int ShortSide => Slice.ShortSide;

    public int LongSide => Slice.Count;

    public Team Team => Slice.Team;

    /// <summary>The cells of a dense matrix that are not NaN.</summary>
    public static SparseMatrix Listed(Matrix data, Slice? slice = null)
    {
        Require.Cells(data, nameof(data), allowMissing: true, slice);
        var cells = data.Values;
        var count = cells.Length - (int)Vectors.TallyOf(cells, 0).MissingCount;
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
        ArgumentNullException.ThrowIfNull(data);
        var slice = run.SliceOf(data.Rows, data.Columns);
        Require.Cells(data, nameof(data), allowMissing: true, slice);
        MemoryBudget.Require(
            (130.0 * data.Count) + (1200.0 * data.Rows) + (1200.0 * data.Columns), $"Completing a {slice.Rows}×{slice.Columns} matrix");
        var lines = slice.IsTall
            ? new SparsePattern(data.Rows, data.Columns, data.RowIndices, data.ColumnIndices)
            : new SparsePattern(data.Columns, data.Rows, data.ColumnIndices, data.RowIndices);
        var cells = new Observations(slice, Room<int>(), Room<int>(), Room<double>());
        var (count, repeats, firstRepeat) = cells.Merge(lines, data.Values);
        Require.That(slice.Team.Any(count > 0), nameof(data), "Every cell of data is missing.");
        if (warnsOfRepeats)
            cells.WarnOfRepeats(run, repeats, firstRepeat);

        var coverage = new Coverage(slice);
        for (var k = 0; k < count; k++)
            coverage.Mark(cells.Row(k), cells.Column(k));
        if (warnsOfEmptyLines)
            coverage.Report(run);
        return slice.Team.Any(count < data.Count) ? cells.Pick([.. Enumerable.Range(0, count)]) : cells;

        T[] Room<T>()
            where T : unmanaged => LargeArrays.Uninitialized<T>(data.Count);
    }

    public int Row(int k) => IsTall ? LongIndices[k] : ShortIndices[k];

    public int Column(int k) => IsTall ? ShortIndices[k] : LongIndices[k];

    /// <summary>A cell's column in the whole matrix.</summary>
    public int WholeColumn(int k) => Slice.FirstColumn + Column(k);

    /// <summary>The mean of all ranks' values.</summary>
    public double Mean() => Team.Sum(Values.Sum(value => value / Total));

    /// <summary>The cells' places, held wide, ready for any values.</summary>
    public SparseSource Source(Workspace workspace) => new(workspace, new(LongSide, ShortSide, LongIndices, ShortIndices));

    /// <summary>A seeded tenth of the cells, up to a limit, and the places of the others.</summary>
    public (Observations HeldOut, int[] Others) HoldOut(int most)
    {
        var chosen = new SeededRandom(1).Choose((int)Math.Min(Total / 10, most), Total, Team.Place(Count).First, Count);
        return (Pick(chosen), [.. Enumerable.Range(0, Count).Where(k => Array.BinarySearch(chosen, k) < 0)]);
    }

    /// <summary>Some of the cells, given in rising order.</summary>
    public Observations Pick(int[] chosen) => new(
        Slice,
        Array.ConvertAll(chosen, k => LongIndices[k]),
        Array.ConvertAll(chosen, k => ShortIndices[k]),
        Array.ConvertAll(chosen, k => Values[k]));

    private void WarnOfRepeats(Run run, int own, int first)
    {
        var (rows, columns) = run.Options.Labels;
        var repeats = Team.Sum(own);
        string Place() => $"row {Coverage.Name(rows, Slice.FirstRow + Row(first))}, column {Coverage.Name(columns, WholeColumn(first))}";
        if (Team.FirstOf(own > 0 ? Place() : null) is { } place)
        {
            run.Warn(
                $"{repeats} duplicate {(repeats == 1 ? "entry repeats" : "entries repeat")} a cell, such as {place}"
                + $"{(rows is null ? " (counted from 0)" : "")}. The values of each such cell were averaged.");
        }
    }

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
