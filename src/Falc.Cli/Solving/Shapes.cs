using Falc.IO;

namespace Falc.Cli.Solving;

/// <summary>Brings inputs to the shapes that the library takes.</summary>
internal static class Shapes
{
    /// <summary>The values of a file that must hold one row or one column.</summary>
    public static double[] AsVector(this MatrixData data, string path) => data.Rows == 1 || data.Columns == 1
        ? data.ToDense().Values.ToArray()
        : throw new UsageException($"{path} is {data.Rows}×{data.Columns}, and must be one row or one column.");

    public static MatrixData Transposed(this MatrixData data) =>
        data.Unlabelled(data.ToDense().Transpose()) with
        {
            RowLabels = data.ColumnLabels,
            ColumnLabels = data.RowLabels,
            Imaginary = data.Imaginary?.Transposed(),
        };

    /// <summary>Dense values as they are, and listed cells with gaps between them.</summary>
    public static MatrixData WithGaps(this MatrixData data) => data.Sparse is { } cells ? data.WithValues(cells.WithGaps()) : data;
}
