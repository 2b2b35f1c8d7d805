using System.Text;
using Falc.IO.Arrays;
using Falc.IO.Storage;

namespace Falc.IO.Matlab;

/// <summary>MATLAB version 4: for each variable five integers, a name and the numbers.</summary>
internal sealed class Mat4Reader(Source source) : IMatReader
{
    private const int TextKind = 1;
    private const int SparseKind = 2;
    private static readonly (char Kind, int Size)[] Types = [('f', 8), ('f', 4), ('i', 4), ('i', 2), ('u', 2), ('u', 1)];

    public string Description => "MATLAB file, version 4";

    public List<Variable> List()
    {
        var variables = new List<Variable>();
        for (long offset = 0; offset < source.Stream.Length;)
        {
            var header = ReadHeader(offset);
            var kind = header.Kind switch { TextKind => "char", SparseKind => "sparse", _ => "double" };
            variables.Add(MatFile.Describe(header.Name, header.Kind == SparseKind ? [] : header.Shape, kind, header.IsComplex, offset));
            offset = header.End;
        }

        return variables;
    }

    public MatrixData Read(Variable variable)
    {
        var header = ReadHeader(variable.Key);
        if (header.Kind == TextKind || (header.IsComplex && (header.Kind == SparseKind || !source.Options.AllowComplex)))
            throw MatFile.NotReal(source, variable);
        if (header.IsComplex)
            source.Stream.Position += source.ComplexPart() * (header.End - source.Stream.Position) / 2;
        if (header.Kind != SparseKind)
            return ArrayLayout.Read(source, source.Stream, header.Type, header.Shape, FrameAxis.Last, firstFastest: true);

        // A sparse matrix is a table of row, column and value, counted from 1, whose last line holds the shape.
        if (header.Shape is not [> 0 and var length, 3])
            throw source.Error($"the sparse variable at byte {variable.Key} is damaged.");
        source.RequireSparse(0, 0, length);
        var rows = new int[length];
        var columns = new int[length];
        var values = new double[length];
        header.Type.Read(source.Stream, rows);
        header.Type.Read(source.Stream, columns);
        header.Type.Read(source.Stream, values);
        for (var k = 0; k < length - 1; k++)
            (rows[k], columns[k]) = (rows[k] - 1, columns[k] - 1);
        return CompressedSparse.FromCells(
            source, rows[^1], columns[^1], rows.AsMemory(..^1), columns.AsMemory(..^1), values.AsMemory(..^1));
    }

    private Header ReadHeader(long offset)
    {
        var stream = source.Stream;
        var bytes = new byte[20];
        stream.Position = offset;
        stream.ReadExactly(bytes);
        var bigEndian = !FormatSniffer.IsMat4(bytes, bigEndian: false);
        if (!FormatSniffer.IsMat4(bytes, bigEndian))
            throw source.Error($"there is no MATLAB version 4 variable at byte {offset}. The file is damaged.");
        var words = new int[5];
        new ElementType('i', 4, bigEndian).Read(new MemoryStream(bytes), words);
        var name = new byte[words[4]];
        stream.ReadExactly(name);

        var (kind, size) = Types[words[0] % 100 / 10];
        long[] shape = [words[1], words[2]];
        var parts = 1 + words[3];
        ArrayLayout.RequireBytes(source, shape, parts * size, stream.Length - stream.Position);
        return new Header(
            Encoding.Latin1.GetString(name).TrimEnd('\0'),
            shape,
            new ElementType(kind, size, bigEndian),
            words[0] % 10,
            IsComplex: parts == 2 || (words[0] % 10 == SparseKind && words[2] == 4),
            End: stream.Position + (shape[0] * shape[1] * parts * size));
    }

    private sealed record Header(string Name, long[] Shape, ElementType Type, int Kind, bool IsComplex, long End);
}
