using ParquetSharp;

namespace Falc.IO.Tests;

/// <summary>Makes Parquet files with Apache Arrow's C++ library, which is independent of Falc's.</summary>
internal static class ArrowFile
{
    public static (Column Type, Action<RowGroupWriter> Write) Column<T>(string name, params T[] values)
    {
        return (new Column<T>(name, typeof(T) == typeof(decimal) ? LogicalType.Decimal(20, 3) : null), Write);

        void Write(RowGroupWriter group)
        {
            using var writer = group.NextColumn().LogicalWriter<T>();
            writer.WriteBatch(values);
        }
    }

    /// <summary>A table, with the columns of a pandas index if <paramref name="index"/> lists their quoted names.</summary>
    public static byte[] Make(Compression compression, string? index, params (Column Type, Action<RowGroupWriter> Write)[] columns)
    {
        using var bytes = new MemoryStream();
        Dictionary<string, string> metadata = index is null ? [] : new() { ["pandas"] = $"{{\"index_columns\": [{index}]}}" };
        using var file = new ParquetFileWriter(bytes, [.. columns.Select(column => column.Type)], null, compression, metadata, true);
        using (var group = file.AppendRowGroup())
            Array.ForEach(columns, column => column.Write(group));
        file.Close();
        return bytes.ToArray();
    }
}
