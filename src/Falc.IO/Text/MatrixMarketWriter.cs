using System.Text;
using System.Text.Unicode;

namespace Falc.IO.Text;

/// <summary>Writes a dense matrix in Matrix Market's array form, and a sparse one in its coordinate form.</summary>
internal static class MatrixMarketWriter
{
    public static void Write(Stream stream, MatrixData data)
    {
        var sparse = data.Sparse;
        var size = sparse is null ? $"{data.Rows} {data.Columns}" : $"{data.Rows} {data.Columns} {sparse.Count}";
        var imaginary = data.Imaginary?.Dense;
        var kind = $"{(sparse is null ? "array" : "coordinate")} {(imaginary is null ? "real" : "complex")}";
        stream.Write(Encoding.ASCII.GetBytes($"%%MatrixMarket matrix {kind} general\n{size}\n"));

        Span<byte> line = stackalloc byte[3 * NumberText.LongestFormatted];
        var values = sparse is null ? data.ToDense().Values : sparse.Values;
        for (var k = 0; k < values.Length; k++)
        {
            var length = 0;
            if (sparse is not null)
                Utf8.TryWrite(line, $"{sparse.RowIndices[k] + 1} {sparse.ColumnIndices[k] + 1} ", out length);
            length += NumberText.Format(values[k], line[length..]).Length;
            if (imaginary is not null)
            {
                line[length++] = (byte)' ';
                length += NumberText.Format(imaginary.Values[k], line[length..]).Length;
            }

            line[length] = (byte)'\n';
            stream.Write(line[..(length + 1)]);
        }
    }
}
