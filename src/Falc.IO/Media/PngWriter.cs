using System.Buffers.Binary;
using System.IO.Compression;

namespace Falc.IO.Media;

/// <summary>Writes a frame as a grey or colour PNG.</summary>
internal static class PngWriter
{
    private const byte UpFilter = 2;
    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOfByte)];

    public static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Encodes values from 0 to 255, clamping the others, with 16 bits a sample when <paramref name="deep"/> and else 8.</summary>
    public static byte[] Encode(ReadOnlySpan<double> frame, FrameShape shape, bool deep = false)
    {
        Span<byte> header = stackalloc byte[13];
        header.Clear();
        BinaryPrimitives.WriteInt32BigEndian(header, shape.Width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], shape.Height);
        header[8] = (byte)(deep ? 16 : 8);
        header[9] = (byte)(shape.Channels == 1 ? 0 : 2);

        using var file = new MemoryStream();
        file.Write(Signature);
        WriteChunk(file, "IHDR"u8, header);
        WriteChunk(file, "IDAT"u8, Compress(frame, shape, deep));
        WriteChunk(file, "IEND"u8, []);
        return file.ToArray();
    }

    /// <summary>The nearest 8-bit sample. NaN is black.</summary>
    public static byte ToByte(double value) => byte.CreateSaturating(value + 0.5);

    /// <summary>The nearest 16-bit sample to a value from 0 to 255.</summary>
    public static ushort ToDeep(double value) => ushort.CreateSaturating((value * 257) + 0.5);

    /// <summary>The checksum that ends a chunk.</summary>
    public static uint Checksum(ReadOnlySpan<byte> type, ReadOnlySpan<byte> data) => ~Update(Update(uint.MaxValue, type), data);

    private static byte[] Compress(ReadOnlySpan<double> frame, FrameShape shape, bool deep)
    {
        var length = shape.Width * shape.Channels * (deep ? 2 : 1);
        var row = new byte[length];
        var above = new byte[length];
        var filtered = new byte[length + 1];
        filtered[0] = UpFilter;
        using var compressed = new MemoryStream();
        using (var zlib = new ZLibStream(compressed, CompressionLevel.Optimal, leaveOpen: true))
        {
            for (var y = 0; y < shape.Height; y++)
            {
                for (var i = 0; i < shape.Width * shape.Channels; i++)
                {
                    var value = frame[shape.IndexOf(i / shape.Channels, y, i % shape.Channels)];
                    if (deep)
                        BinaryPrimitives.WriteUInt16BigEndian(row.AsSpan(2 * i), ToDeep(value));
                    else
                        row[i] = ToByte(value);
                }

                for (var i = 0; i < length; i++)
                    filtered[i + 1] = (byte)(row[i] - above[i]);
                zlib.Write(filtered);
                (row, above) = (above, row);
            }
        }

        return compressed.ToArray();
    }

    private static void WriteChunk(Stream file, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        file.Write(number);
        file.Write(type);
        file.Write(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, Checksum(type, data));
        file.Write(number);
    }

    private static uint Update(uint crc, ReadOnlySpan<byte> bytes)
    {
        foreach (var value in bytes)
            crc = CrcTable[(byte)(crc ^ value)] ^ (crc >> 8);
        return crc;
    }

    private static uint CrcOfByte(int value)
    {
        var crc = (uint)value;
        for (var bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
        return crc;
    }
}
