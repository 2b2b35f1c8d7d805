using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Falc.IO.Spread;
using Falc.IO.Storage;

namespace Falc.IO.Arrays;

/// <summary>NumPy's .npy format, versions 1 to 3.</summary>
internal static class NpyFile
{
    private const int Alignment = 64;

    /// <summary>Doubles in this machine's byte order.</summary>
    public static ElementType Doubles => new('f', sizeof(double), !BitConverter.IsLittleEndian);

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static MatrixData Read(Source source) => source.Guard(() => Read(source, source.Stream, source.Stream.Length));

    /// <summary>Reads an array that takes up the next <paramref name="length"/> bytes.</summary>
    public static MatrixData Read(Source source, Stream stream, long length)
    {
        var header = ReadHeader(source, stream);
        header = header.Type.IsComplex
            ? header with { Type = header.Type with { Part = source.ComplexPart() } }
            : RequireReal(source, header);
        ArrayLayout.RequireBytes(source, header.Shape, header.Type.Size, length - header.Length);
        source.Note($"NumPy array, {header}");
        if (length - header.Length > header.Type.Size * ArrayLayout.Count(header.Shape))
            source.Note("more bytes follow the array, and were not read");
        return source.Team.IsSpread
            ? NpySlice.Read(source, stream, header)
            : ArrayLayout.Read(source, stream, header.Type, header.Shape, FrameAxis.First, header.FortranOrder);
    }

    /// <summary>Reads a header, and makes sure that real numbers follow and fit in <paramref name="length"/> bytes.</summary>
    public static Header ReadRealHeader(Source source, Stream stream, long length)
    {
        var header = RequireReal(source, ReadHeader(source, stream));
        ArrayLayout.RequireBytes(source, header.Shape, header.Type.Size, length - header.Length);
        return header;
    }

    public static Header ReadHeader(Source source, Stream stream)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        stream.ReadExactly(start[..8]);
        if (!start.StartsWith(Magic) || start[6] is < 1 or > 3)
            throw source.Error("it is not a NumPy array of format version 1, 2 or 3.");
        var prefix = start[6] == 1 ? 10 : 12;
        stream.ReadExactly(start[8..prefix]);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if (length > Limits.HeaderBytes)
            throw source.Error($"its header of {length} bytes is past the limit of {Limits.HeaderBytes}.");
        var bytes = new byte[length];
        stream.ReadExactly(bytes);

        var text = Encoding.Latin1.GetString(bytes).Replace('"', '\'').Replace(" ", "", StringComparison.Ordinal);
        var order = After(text, "'fortran_order':");
        var fortran = order.StartsWith("True", StringComparison.Ordinal);
        return ParseType(After(text, "'descr':")) is { } type && ParseShape(After(text, "'shape':")) is { } shape
            && (fortran || order.StartsWith("False", StringComparison.Ordinal))
            ? new Header(type, shape, fortran, prefix + (int)length)
            : throw source.Error($"its NumPy header is damaged: {MatrixFormatException.Quote(text.Trim())}.");
    }

    public static void Write(Stream stream, MatrixData data)
    {
        var cells = data.ToDense().Values;
        var fortran = data.Frames is null;
        var layout = ArrayLayout.ForWriting(data, FrameAxis.First, fortran);
        var shape = data is { Axes: 1, Columns: 1 } ? $"{data.Rows}," : string.Join(", ", layout.Shape);
        var (kind, parts) = data.Imaginary is null ? ('f', 1) : ('c', 2);
        WriteHeader(stream, new ElementType(kind, parts * sizeof(double), !BitConverter.IsLittleEndian), shape, fortran, leastLength: 0);
        layout.Write(stream, cells, data.Imaginary is null ? default : data.Imaginary.ToDense().Values);
    }

    public static void WriteHeader(Stream stream, ElementType type, string shape, bool fortran, int leastLength)
    {
        var order = type.Size == 1 ? '|' : type.BigEndian ? '>' : '<';
        var text = $"{{'descr': '{order}{type.Kind}{type.Size}', 'fortran_order': {fortran}, 'shape': ({shape}), }}";
        var length = Math.Max(leastLength, (10 + text.Length + Alignment) / Alignment * Alignment) - 10;
        stream.Write([.. Magic, 1, 0, (byte)length, (byte)(length >> 8), .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")]);
    }

    private static Header RequireReal(Source source, Header header) =>
        header.Type.IsReal ? header : throw source.Error($"it holds {header.Type} values, and only real numbers can be read.");

    private static string After(string text, string key) => text.Split(key, 2) is [_, var rest] ? rest : "";

    private static ElementType? ParseType(string text)
    {
        if (text.StartsWith('['))
            return new ElementType('V', 0, false);
        if (text.Split('\'') is not ["", [var order and ('<' or '>' or '|' or '='), var kind, .. var digits], _, ..])
            return null;
        var known = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var size);
        var type = new ElementType(kind, known ? size : 0, order == '>');
        return type.IsReal || kind is 'c' or 'U' or 'S' or 'M' or 'm' or 'O' or 'V' ? type : null;
    }

    private static long[]? ParseShape(string text)
    {
        if (text.Split(')', 2) is not [['(', .. var list], _])
            return null;
        var shape = list.Split(',', StringSplitOptions.RemoveEmptyEntries)
            .Select(item => long.TryParse(item.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out var length) ? length : -1)
            .ToArray();
        return shape.Length > Limits.Axes || shape.Contains(-1) ? null : shape;
    }

    /// <summary>What an array's header says, and the bytes that it takes.</summary>
    internal sealed record Header(ElementType Type, long[] Shape, bool FortranOrder, int Length)
    {
        public override string ToString() => $"{ArrayLayout.Describe(Shape)} {Type}";
    }
}
