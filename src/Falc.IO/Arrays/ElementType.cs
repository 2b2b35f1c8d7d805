using System.Numerics;
using System.Runtime.InteropServices;

namespace Falc.IO.Arrays;

/// <summary>How a binary file stores one number.</summary>
/// <param name="Kind">NumPy's letter: f for floating point, i for signed, u for unsigned, b for logical and c for complex.</param>
/// <param name="Size">Bytes for each number.</param>
/// <param name="BigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct ElementType(char Kind, int Size, bool BigEndian)
{
    private const int ChunkLength = 8192;

    public bool IsReal => (Kind, Size) is ('f', 2 or 4 or 8 or 16) or ('i' or 'u', 1 or 2 or 4 or 8) or ('b', 1);

    public bool IsComplex => (Kind, Size) is ('c', 8 or 16);

    /// <summary>Which half of each complex number is read: 0 for the real part.</summary>
    public int Part { get; init; }

    /// <summary>Its kind is told from all the numbers together, so an array of it must be read in one call.</summary>
    public bool IsLongDouble => (Kind, Size) is ('f', LongDoubles.Size);

    public override string ToString() => Kind switch
    {
        'f' => $"float{8 * Size}",
        'i' => $"int{8 * Size}",
        'u' => $"uint{8 * Size}",
        'b' => "logical",
        'c' => "complex",
        'U' or 'S' => "text",
        'M' or 'm' => "date or time",
        'O' => "Python object",
        _ => "record",
    };

    /// <summary>Fills <paramref name="values"/> with the stream's next numbers.</summary>
    public void Read(Stream stream, Span<double> values)
    {
        if (IsLongDouble)
        {
            LongDoubles.Read(stream, BigEndian, values);
            return;
        }

        var buffer = System.Buffers.ArrayPool<byte>.Shared.Rent(ChunkLength * Size);
        while (!values.IsEmpty)
        {
            var count = Math.Min(ChunkLength, values.Length);
            stream.ReadExactly(buffer, 0, count * Size);
            var stored = IsComplex ? new ElementType('f', Size / 2, BigEndian) : this;
            for (var k = 0; IsComplex && k < count; k++)
                buffer.AsSpan((k * Size) + (Part * stored.Size), stored.Size).CopyTo(buffer.AsSpan(k * stored.Size));
            stored.Decode(buffer.AsSpan(0, count * stored.Size), values[..count]);
            values = values[count..];
        }

        System.Buffers.ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <summary>Fills <paramref name="indices"/> with the stream's next numbers. One that is no index becomes -1.</summary>
    public void Read(Stream stream, Span<int> indices)
    {
        var buffer = new double[Math.Min(ChunkLength, indices.Length)];
        while (!indices.IsEmpty)
        {
            var chunk = buffer.AsSpan(0, Math.Min(ChunkLength, indices.Length));
            Read(stream, chunk);
            for (var k = 0; k < chunk.Length; k++)
                indices[k] = chunk[k] is >= 0 and <= int.MaxValue && double.IsInteger(chunk[k]) ? (int)chunk[k] : -1;
            indices = indices[chunk.Length..];
        }
    }

    private void Decode(Span<byte> bytes, Span<double> values)
    {
        for (var k = 0; BigEndian == BitConverter.IsLittleEndian && k < bytes.Length; k += Size)
            bytes.Slice(k, Size).Reverse();
        switch (Kind, Size)
        {
            case ('f', 8): bytes.CopyTo(MemoryMarshal.AsBytes(values)); break;
            case ('f', 4): Widen<float>(bytes, values); break;
            case ('f', 2): Widen<Half>(bytes, values); break;
            case ('i', 1): Widen<sbyte>(bytes, values); break;
            case ('i', 2): Widen<short>(bytes, values); break;
            case ('i', 4): Widen<int>(bytes, values); break;
            case ('i', 8): Widen<long>(bytes, values); break;
            case ('u', 2): Widen<ushort>(bytes, values); break;
            case ('u', 4): Widen<uint>(bytes, values); break;
            case ('u', 8): Widen<ulong>(bytes, values); break;
            default: Widen<byte>(bytes, values); break;
        }
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> values)
        where T : struct, INumberBase<T>
    {
        var numbers = MemoryMarshal.Cast<byte, T>(bytes);
        for (var k = 0; k < numbers.Length; k++)
            values[k] = double.CreateTruncating(numbers[k]);
    }
}
