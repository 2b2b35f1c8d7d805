using System.Buffers.Binary;
using System.Text;

namespace Falc.IO.Storage;

/// <summary>Tells a file's format from its first bytes.</summary>
internal static class FormatSniffer
{
    public static MatrixFormat Identify(Source source)
    {
        ReadOnlySpan<byte> head = source.Head(512);
        if (head is [0x93, ..] && head[1..].StartsWith("NUMPY"u8))
            return MatrixFormat.Npy;
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
            return head.Length >= 30 && FirstZipEntry(head).EndsWith(".npy"u8) ? MatrixFormat.Npz : MatrixFormat.Xlsx;
        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
            return MatrixFormat.Xlsx;
        if (head.Length >= 128 && head[124..128] is [0, 1 or 2, (byte)'I', (byte)'M'] or [1 or 2, 0, (byte)'M', (byte)'I'])
            return MatrixFormat.Mat;
        if (IsMat4(head, bigEndian: false) || IsMat4(head, bigEndian: true))
            return MatrixFormat.Mat;
        if (Foreign(head) is { } kind)
            throw source.Error($"it is {kind}, which is not read as a matrix file. Save it as CSV, .npy, .mat, .mtx or .xlsx.");

        // Without its zero bytes, the start of UTF-16 text reads as ASCII.
        var text = Encoding.Latin1.GetString(head).Replace("\0", "", StringComparison.Ordinal);
        var firstLine = text.TrimStart("\u00EF\u00BB\u00BF\u00FF\u00FE \t\r\n".ToCharArray()).Split('\r', '\n')[0];
        if (firstLine.Replace(" ", "", StringComparison.Ordinal).Contains("%MatrixMarket", StringComparison.OrdinalIgnoreCase))
            return MatrixFormat.Mtx;

        // Without its banner, a list of coordinates would pass for a table of three columns.
        return source.Path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase) && !text.AsSpan().ContainsAny(",;")
            ? MatrixFormat.Mtx
            : MatrixFormat.Csv;
    }

    /// <summary>Whether the bytes start with the five integers that head a MATLAB version 4 variable.</summary>
    public static bool IsMat4(ReadOnlySpan<byte> head, bool bigEndian)
    {
        if (head.Length < 20)
            return false;
        Span<int> words = stackalloc int[5];
        for (var k = 0; k < words.Length; k++)
        {
            words[k] = bigEndian
                ? BinaryPrimitives.ReadInt32BigEndian(head[(4 * k)..])
                : BinaryPrimitives.ReadInt32LittleEndian(head[(4 * k)..]);
        }

        var type = words[0] - (bigEndian ? 1000 : 0);
        return type is >= 0 and <= 52 && type % 10 <= 2 && words is [_, >= 0, >= 0, 0 or 1, > 0 and <= Limits.HeaderBytes];
    }

    private static ReadOnlySpan<byte> FirstZipEntry(ReadOnlySpan<byte> head) =>
        head.Slice(30, Math.Min(BinaryPrimitives.ReadUInt16LittleEndian(head[26..]), head.Length - 30));

    private static string? Foreign(ReadOnlySpan<byte> head) => head switch
    {
        [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file without a MATLAB header",
        [0x89, (byte)'P', (byte)'N', (byte)'G', ..] or [0xFF, 0xD8, 0xFF, ..] => "an image",
        [0x80, >= 2 and <= 5, ..] => "a Python pickle",
        _ when head.StartsWith("PAR1"u8) && head.Contains((byte)0) => "a Parquet file",
        _ when head.StartsWith("%PDF-"u8) => "a PDF document",
        _ when head.StartsWith("# Created by Octave"u8) => "in Octave's text format (save -v7 writes a MATLAB file)",
        _ when head.StartsWith("version https://git-lfs"u8) => "a Git LFS pointer (git lfs pull fetches the data)",
        _ => null,
    };
}
