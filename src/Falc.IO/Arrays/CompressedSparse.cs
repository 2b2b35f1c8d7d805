using Falc.IO.Storage;

namespace Falc.IO.Arrays;

/// <summary>The compressed sparse column and row forms of MATLAB and SciPy files.</summary>
internal static class CompressedSparse
{
    /// <summary>Checks the lists of a compressed form and turns them into cells. Entries past the last start are spare room.</summary>
    public static MatrixData FromStarts(Source source, long rows, long columns, int[] starts, int[] indices, double[] values, bool byColumn)
    {
        if (starts.Length != (byColumn ? columns : rows) + 1 || starts[0] != 0 || starts[^1] > Math.Min(indices.Length, values.Length)
            || starts.Zip(starts.Skip(1)).Any(pair => pair.First > pair.Second))
        {
            throw source.Error($"the {(byColumn ? "column" : "row")} starts of its sparse {rows}×{columns} matrix are damaged.");
        }

        var count = starts[^1];
        source.RequireSparse(rows, columns, count);
        var outer = new int[count];
        for (var k = 0; k + 1 < starts.Length; k++)
            outer.AsSpan(starts[k]..starts[k + 1]).Fill(k);
        var inner = indices.AsMemory(0, count);
        return FromCells(source, rows, columns, byColumn ? inner : outer, byColumn ? outer : inner, values.AsMemory(0, count));
    }

    /// <summary>Checks three lists from a file and makes them a sparse matrix.</summary>
    public static MatrixData FromCells(
        Source source, long rows, long columns, Memory<int> rowIndices, Memory<int> columnIndices, Memory<double> values)
    {
        source.RequireSparse(rows, columns, 0);
        try
        {
            return new MatrixData(new SparseMatrix((int)rows, (int)columns, rowIndices, columnIndices, values));
        }
        catch (ArgumentException error)
        {
            throw source.Error($"its sparse {rows}×{columns} matrix is damaged: the indices do not match its shape or its values.", error);
        }
    }

    /// <summary>The compressed column form, with rising rows in each column and repeats added up.</summary>
    public static (int[] Starts, Memory<int> Rows, Memory<double> Values) ToColumns(SparseMatrix cells)
    {
        MemoryBudget.Require((20.0 * cells.Count) + (4.0 * cells.Columns), $"Sorting {cells.Count} cells");
        var keys = new long[cells.Count];
        var values = cells.Values.ToArray();
        for (var k = 0; k < keys.Length; k++)
            keys[k] = ((long)cells.ColumnIndices[k] << 32) + cells.RowIndices[k];
        Array.Sort(keys, values);

        var starts = new int[cells.Columns + 1];
        var rows = new int[keys.Length];
        var count = 0;
        for (var k = 0; k < keys.Length; k++)
        {
            if (k > 0 && keys[k] == keys[k - 1])
            {
                values[count - 1] += values[k];
                continue;
            }

            rows[count] = (int)keys[k];
            values[count] = values[k];
            starts[(keys[k] >> 32) + 1]++;
            count++;
        }

        for (var column = 0; column < cells.Columns; column++)
            starts[column + 1] += starts[column];
        return (starts, rows.AsMemory(0, count), values.AsMemory(0, count));
    }
}
