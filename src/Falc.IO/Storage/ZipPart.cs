using System.Buffers.Binary;
using System.IO.Compression;

namespace Falc.IO.Storage;

/// <summary>The content of a zip entry, held to its stated size and checksum, which the framework leaves unchecked.</summary>
internal sealed class ZipPart : Stream
{
    private static readonly uint[] Table = MakeTable();
    private readonly ZipArchiveEntry _entry;
    private readonly Stream _content;
    private uint _checksum = uint.MaxValue;
    private long _position;

    public ZipPart(Source source, ZipArchiveEntry entry)
    {
        if (entry.IsEncrypted)
            throw source.Error($"its part {MatrixFormatException.Quote(entry.FullName)} is protected by a password. Unpack it first.");
        if (entry.CompressedLength < 0 || entry.CompressedLength > source.Stream.Length
            || entry.Length < 0 || entry.Length > (double)Limits.DeflateRatio * entry.CompressedLength)
        {
            throw source.Error(
                $"its part {MatrixFormatException.Quote(entry.FullName)} promises {entry.Length} bytes, which the file cannot hold.");
        }

        _entry = entry;
        _content = entry.Open();
    }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => _entry.Length;

    public override long Position { get => _position; set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = _content.Read(buffer);
        _position += count;
        Accumulate(buffer[..count]);
        var ended = _position >= Length || (count == 0 && !buffer.IsEmpty);
        return ended && (_position != Length || ~_checksum != _entry.Crc32)
            ? throw new InvalidDataException(
                $"its part {MatrixFormatException.Quote(_entry.FullName)} does not match its stated size and checksum")
            : count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _content.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Entry 256·s + b is the CRC-32 of the byte b followed by s zero bytes, so that eight bytes can be taken at once.</summary>
    private static uint[] MakeTable()
    {
        var table = new uint[8 * 256];
        for (var k = 0; k < table.Length; k++)
        {
            var remainder = k < 256 ? (uint)k : table[k - 256];
            for (var bit = 0; bit < 8; bit++)
                remainder = (remainder >> 1) ^ ((remainder & 1) * 0xEDB88320);
            table[k] = remainder;
        }

        return table;
    }

    private void Accumulate(ReadOnlySpan<byte> bytes)
    {
        var table = Table;
        var sum = _checksum;
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            var word = BinaryPrimitives.ReadUInt64LittleEndian(bytes) ^ sum;
            sum = 0;
            for (var k = 7; k >= 0; k--, word >>= 8)
                sum ^= table[(256 * k) + (byte)word];
        }

        foreach (var value in bytes)
            sum = (sum >> 8) ^ table[(byte)(sum ^ value)];
        _checksum = sum;
    }
}
