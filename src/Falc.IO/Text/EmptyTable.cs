using System.Text;

namespace Falc.IO.Text;

/// <summary>A matrix without cells as text: the comment "# empty matrix 5 x 0", then the labels of the side that has any.</summary>
internal static class EmptyTable
{
    public static void Write(Stream stream, MatrixData data)
    {
        stream.Write(Encoding.ASCII.GetBytes($"# empty matrix {data.Rows} x {data.Columns}\n"));
        LabelFile.Write(stream, (data.Rows > 0 ? data.RowLabels : data.ColumnLabels) ?? []);
    }

    public static MatrixData? TryRead(TextTable table)
    {
        var reader = table.OpenReader(RecordReader.None);
        if (!reader.Read() || !reader.StartsAsComment
            || reader.Text(0).Split(' ') is not ["#", "empty", "matrix", var height, "x", var width]
            || !int.TryParse(height, out var rows) || !int.TryParse(width, out var columns) || Math.Min(rows, columns) != 0)
        {
            return null;
        }

        var labels = LabelFile.Read(reader);
        if (labels.Count > 0 && labels.Count != rows + columns)
            throw table.Source.Error($"it lists {labels.Count} labels for an empty {rows}×{columns} matrix.");
        return new MatrixData(new Matrix(rows, columns))
        {
            RowLabels = labels.Count > 0 && rows > 0 ? labels : null,
            ColumnLabels = labels.Count > 0 && columns > 0 ? labels : null,
        };
    }
}
