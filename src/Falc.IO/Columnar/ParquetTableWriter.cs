using Parquet;
using Parquet.Schema;

namespace Falc.IO.Columnar;

/// <summary>Writes a matrix as a Parquet table: the row labels as text, then a column of doubles for each, with nulls for gaps.</summary>
internal static class ParquetTableWriter
{
    /// <summary>About 64 MB of numbers, which a reader holds at once.</summary>
    private const int GroupCells = 1 << 23;

    /// <summary>Shorter groups of a wide table would be mostly metadata.</summary>
    private const int LeastGroupRows = 1024;

    /// <summary>The name of the row labels' column when they have no heading, which is read back as none.</summary>
    private const string UnnamedLabels = "__index_level_0__";

    public static void Write(Stream stream, MatrixData data) => Task.Run(() => WriteAsync(stream, data)).GetAwaiter().GetResult();

    private static async Task WriteAsync(Stream stream, MatrixData data)
    {
        // A table needs a column, so a matrix without any gets empty labels.
        var matrix = data.ToDense();
        var labels = data.RowLabels?.ToArray() ?? (data.Columns == 0 ? [.. Enumerable.Repeat("", data.Rows)] : null);
        var taken = new Dictionary<string, int>();
        DataField[] numbers =
            [.. Enumerable.Range(0, data.Columns).Select(k => new DataField<double?>(Unique(data.ColumnLabels?[k], $"{k}", taken)))];
        DataField[] fields = labels is null ? numbers : [new DataField<string>(Unique(data.CornerLabel, UnnamedLabels, taken)), .. numbers];

        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream);
        writer.CustomMetadata = new ParquetLayout(data.Columns, labels is not null, data.ColumnLabels is not null).Metadata;
        var cells = new double?[Math.Min(data.Rows, Math.Max(LeastGroupRows, GroupCells / fields.Length))];
        for (var start = 0; start < data.Rows;)
        {
            var count = Math.Min(cells.Length, data.Rows - start);
            using var group = writer.CreateRowGroup();
            if (labels is not null)
                await group.WriteAsync(fields[0], labels[start..(start + count)]);
            for (var column = 0; column < numbers.Length; column++)
            {
                for (var row = 0; row < count; row++)
                    cells[row] = matrix[start + row, column] is var value && double.IsNaN(value) ? null : value;
                await group.WriteAsync<double>(numbers[column], new ReadOnlyMemory<double?>(cells, 0, count));
            }

            start += count;
        }
    }

    /// <summary>Names must differ and not be empty. A repeat gets .1, .2 and so on, as in pandas.</summary>
    private static string Unique(string? label, string fallback, Dictionary<string, int> repeats)
    {
        var stem = string.IsNullOrEmpty(label) ? fallback : label;
        var name = stem;
        while (!repeats.TryAdd(name, 0))
            name = $"{stem}.{++repeats[stem]}";
        return name;
    }
}
