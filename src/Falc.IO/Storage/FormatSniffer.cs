using System.Buffers.Binary;
using System.Text;

namespace Falc.IO.Storage;

/// <summary>Tells a file's format from its first bytes.</summary>
internal static class FormatSniffer
{
    /// <summary>Enough for every signature, and for the first lines of text.</summary>
    public const int HeadLength = 512;

    /// <summary>Null for a zip archive of files.</summary>
    public static MatrixFormat? Identify(Source source)
    {
        ReadOnlySpan<byte> head = source.Head(HeadLength);
        if (head is [0x93, ..] && head[1..].StartsWith("NUMPY"u8))
            return MatrixFormat.Npy;
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
            return ZipContent.Identify(source);
        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
            return MatrixFormat.Xlsx;
        if (head.Length >= 128 && head[124..128] is [0, 1 or 2, (byte)'I', (byte)'M'] or [1 or 2, 0, (byte)'M', (byte)'I'])
            return MatrixFormat.Mat;
        if (IsMat4(head, bigEndian: false) || IsMat4(head, bigEndian: true))
            return MatrixFormat.Mat;
        if (head.StartsWith("PAR1"u8) && head.Contains((byte)0))
            return MatrixFormat.Parquet;
        if (IsOctaveText(head))
            return MatrixFormat.Mat;
        ForeignFormats.Refuse(source, head);
        if (IsHdf5(source.Stream))
            return MatrixFormat.Hdf5;

        var text = AsAscii(head);
        var firstLine = text.Split('\r', '\n')[0];
        if (firstLine.Replace(" ", "", StringComparison.Ordinal).Contains("%MatrixMarket", StringComparison.OrdinalIgnoreCase))
            return MatrixFormat.Mtx;

        // Without its banner, a list of coordinates would pass for a table of three columns.
        return source.Path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase) && !text.AsSpan().ContainsAny(",;")
            ? MatrixFormat.Mtx
            : MatrixFormat.Csv;
    }

    /// <summary>Octave's banner can be turned off, and then the name and type of a variable come first.</summary>
    public static bool IsOctaveText(ReadOnlySpan<byte> head)
    {
        var lines = AsAscii(head).Replace("\u00C2\u00A0", " ", StringComparison.Ordinal)
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(line => line.Split(' '));
        return lines.ToArray() is [["#", "Created", "by", "Octave", ..], ..]
            or [["#", "name:", _], ["#", "type:", .., "matrix" or "scalar" or "struct" or "sq_string" or "double_range"], ..];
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

    /// <summary>Without its byte-order mark and zero bytes, the start of UTF-16 text reads as ASCII too.</summary>
    private static string AsAscii(ReadOnlySpan<byte> head) => Encoding.Latin1.GetString(head)
        .Replace("\0", "", StringComparison.Ordinal).TrimStart("\u00EF\u00BB\u00BF\u00FF\u00FE \t\r\n".ToCharArray());

    /// <summary>The signature stands at the start, or after a user's block of 512 bytes or a doubling of that.</summary>
    private static bool IsHdf5(Stream stream)
    {
        Span<byte> found = stackalloc byte[8];
        var isFound = false;
        for (long offset = 0; !isFound && offset + found.Length <= stream.Length; offset = Math.Max(512, 2 * offset))
        {
            stream.Position = offset;
            stream.ReadExactly(found);
            isFound = found[0] == 0x89 && found[1..].SequenceEqual("HDF\r\n\u001A\n"u8);
        }

        stream.Position = 0;
        return isFound;
    }
}
