using Falc.IO.Arrays;
using Falc.IO.Storage;

namespace Falc.IO.Matlab;

/// <summary>The format of MATLAB's save -v6 and -v7, in either byte order. Cells and structures are listed and never entered.</summary>
internal sealed class Mat5Reader(Source source, bool bigEndian) : IMatReader
{
    public const int ComplexFlag = 0x800;
    private const int LogicalFlag = 0x200;
    private const int OpaqueClass = 17;

    private static readonly string[] Classes =
    [
        "unknown", "cell", "struct", "object", "char", "sparse", "double", "single",
        "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "function", "object",
    ];

    public string Description => "MATLAB file, version 5 to 7";

    public List<Variable> List()
    {
        var variables = new List<Variable>();
        for (long offset = MatFile.HeaderLength; offset + 8 <= source.Stream.Length;)
        {
            using var element = new Mat5Element(source, bigEndian, offset);

            // The variable without a name is MATLAB's own store for objects.
            if (element.HasMore && ReadHeader(element) is { Name.Length: > 0 } header)
                variables.Add(MatFile.Describe(header.Name, header.Shape, header.Kind, header.IsComplex, offset));
            offset = element.End;
        }

        return variables;
    }

    public MatrixData Read(Variable variable)
    {
        using var element = new Mat5Element(source, bigEndian, variable.Key);
        var header = ReadHeader(element);
        if (!MatFile.IsNumeric(header.Kind) || (header.IsComplex && !source.Options.AllowComplex))
            throw MatFile.NotReal(source, variable);
        var data = header.Kind == "sparse" ? ReadSparse(element, header) : ReadDense(element, header);
        element.Finish();
        return data;
    }

    private static Header ReadHeader(Mat5Element element)
    {
        if (element.NextIndices(2) is not [>= 0 and var flags, _])
            throw element.Damaged("has no array flags");
        var code = flags & 0xFF;
        var shape = code == OpaqueClass ? [] : element.NextIndices(Limits.Axes);
        if (shape.Contains(-1) || (code != OpaqueClass && shape.Length < 2))
            throw element.Damaged("has no valid shape");
        var name = string.Concat(element.NextIndices(Limits.HeaderBytes).Select(character => character < 0 ? '?' : (char)character));
        return new Header(
            name.TrimEnd('\0'),
            [.. shape.Select(length => (long)length)],
            Classes[code < Classes.Length ? code : 0],
            (flags & ComplexFlag) != 0,
            (flags & LogicalFlag) != 0);
    }

    /// <summary>The values, of which the imaginary parts follow the real ones.</summary>
    private (ElementType Type, long Count, Stream Content) NextValues(Mat5Element element, Header header)
    {
        if (header.IsComplex && source.ComplexPart() == 1)
            element.Skip();
        return element.Next();
    }

    private MatrixData ReadDense(Mat5Element element, Header header)
    {
        var (type, count, content) = NextValues(element, header);
        var shape = header.Shape;

        // Octave gives a sparse logical matrix the class of a dense one. Its row indices must not pass for values.
        if (header.IsLogical && element.HasMore && type.Size == 4)
            throw source.Error($"the sparse logical matrix {MatrixFormatException.Quote(header.Name)} is marked dense. Save it as double.");
        return count == ArrayLayout.Count(shape)
            ? ArrayLayout.Read(source, content, type, shape, FrameAxis.Last, firstFastest: true)
            : throw element.Damaged($"promises {ArrayLayout.Describe(shape)} numbers and holds {count}");
    }

    private MatrixData ReadSparse(Mat5Element element, Header header)
    {
        if (header.Shape is not [var rows, var columns])
            throw element.Damaged("is sparse and has more than two axes");
        var indices = element.NextIndices(Array.MaxLength);
        var starts = element.NextIndices(columns + 1);
        var values = new double[indices.Length];

        // MATLAB tags the bytes of a logical matrix as doubles. They are all true, and need not be read.
        if (header.IsLogical)
        {
            Array.Fill(values, 1);
        }
        else
        {
            var (type, count, content) = NextValues(element, header);
            source.RequireSparse(rows, columns, count);
            Array.Resize(ref values, (int)count);
            type.Read(content, values);
        }

        return CompressedSparse.FromStarts(source, rows, columns, starts, indices, values, byColumn: true);
    }

    private sealed record Header(string Name, long[] Shape, string Kind, bool IsComplex, bool IsLogical);
}
