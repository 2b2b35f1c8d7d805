using System.Buffers.Binary;
using System.IO.Compression;
using Falc.IO.Arrays;
using Falc.IO.Storage;

namespace Falc.IO.Matlab;

/// <summary>
/// One variable of a version 5 file, inflated where needed, as a sequence of tagged parts that must stay within its stated size.
/// </summary>
internal sealed class Mat5Element : IDisposable
{
    public const int Int8Type = 1;
    public const int Int32Type = 5;
    public const int UInt32Type = 6;
    public const int DoubleType = 9;
    public const int MatrixType = 14;
    private const int CompressedType = 15;

    private readonly Source _source;
    private readonly bool _bigEndian;
    private readonly long _offset;
    private readonly Stream _stream;

    // The bytes of the variable after the current part and its padding, and the bytes of that padding.
    private long _left;
    private long _padding;

    public Mat5Element(Source source, bool bigEndian, long offset)
    {
        _source = source;
        _bigEndian = bigEndian;
        _offset = offset;
        _stream = source.Stream;
        _stream.Position = offset;
        var type = ReadWord();
        _left = ReadWord();
        End = offset + 8 + _left;
        if (End > _stream.Length)
            throw Damaged($"promises {_left} bytes, and the file holds {_stream.Length - offset - 8} more");
        if (type == CompressedType)
        {
            _stream = new ZLibStream(_stream, CompressionMode.Decompress, leaveOpen: true);
            type = ReadWord();
            _left = ReadWord();
            if (_left > Limits.DeflateRatio * (End - offset))
                throw Damaged($"promises {_left} bytes, which its {End - offset} compressed ones cannot hold");
        }

        if (type != MatrixType)
            throw Damaged($"has the unknown type {type}");
    }

    /// <summary>Where the next variable starts.</summary>
    public long End { get; }

    public bool HasMore => _left > 0;

    /// <summary>The next part's numbers, which must be read in full before the part after it.</summary>
    public (ElementType Type, long Count, Stream Content) Next()
    {
        if (_left < 8)
            throw Damaged("ends before its data");
        _stream.ReadExactly(stackalloc byte[(int)_padding]);
        var word = ReadWord();

        // Up to four bytes of data share eight bytes with their tag.
        var small = word >> 16 != 0;
        var (code, length) = small ? (word & 0xFFFF, word >> 16) : (word, ReadWord());
        var room = small ? 4 : _left - 8;
        if (length > room)
            throw Damaged($"has a part of {length} bytes where {room} are left");
        _padding = Math.Min(room - length, small ? 4 : -length & 7);
        _left -= (small ? 4 : 8) + length + _padding;
        var (kind, size) = code switch
        {
            1 or 3 or 5 => ('i', 1 << (int)(code / 2)),
            2 or 4 or 6 => ('u', 1 << (int)((code / 2) - 1)),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            16 => ('u', 1),
            _ => throw Damaged($"has a part of the unknown type {code}"),
        };
        return length % size == 0
            ? (new ElementType(kind, size, _bigEndian), length / size, _stream)
            : throw Damaged("has a part that ends inside a number");
    }

    /// <summary>Passes over the next part.</summary>
    public void Skip()
    {
        var (type, count, content) = Next();
        var buffer = new byte[1 << 16];
        for (var left = count * type.Size; left > 0; left -= buffer.Length)
            content.ReadExactly(buffer, 0, (int)Math.Min(left, buffer.Length));
    }

    /// <summary>The next part as indices, of which there may be at most <paramref name="limit"/>.</summary>
    public int[] NextIndices(long limit)
    {
        var (type, count, content) = Next();
        if (count > limit)
            throw Damaged($"has a list of {count} numbers where at most {limit} belong");
        _source.RequireSparse(0, 0, count);
        var indices = new int[count];
        type.Read(content, indices);
        return indices;
    }

    /// <summary>Inflates to the end, which tests the checksum, and refuses content past the stated size.</summary>
    public void Finish()
    {
        if (_stream is not ZLibStream)
            return;
        var rest = _padding + _left + 8;
        foreach (var chunk in Source.Chunks(_stream))
        {
            if ((rest -= chunk.Length) <= 0)
                throw Damaged("expands past its stated size");
        }
    }

    public MatrixFormatException Damaged(string fault) =>
        _source.Error($"the variable at byte {_offset} {fault}. The file is cut short or damaged.");

    public void Dispose() => (_stream as ZLibStream)?.Dispose();

    private long ReadWord()
    {
        Span<byte> bytes = stackalloc byte[4];
        _stream.ReadExactly(bytes);
        return _bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }
}
