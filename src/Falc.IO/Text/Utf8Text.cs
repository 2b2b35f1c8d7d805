using System.Text;
using System.Text.Unicode;
using Falc.IO.Spread;
using Falc.IO.Storage;

namespace Falc.IO.Text;

/// <summary>What one quick pass learns about a text, after it has been brought to UTF-8.</summary>
/// <param name="Lines">An upper bound on the number of lines in the share.</param>
/// <param name="HasComma">Whether a comma occurs.</param>
/// <param name="HasQuote">Whether a double quote occurs.</param>
/// <param name="WasPlain">Whether the file was UTF-8 without a byte-order mark.</param>
/// <param name="Share">The lines that are this rank's to read.</param>
internal sealed record Utf8Text(long Lines, bool HasComma, bool HasQuote, bool WasPlain, TextShare Share)
{
    private const int Windows1252 = 1252;

    /// <summary>Detects the encoding and, unless it is UTF-8, replaces the source's bytes by UTF-8.</summary>
    public static Utf8Text Prepare(Source source)
    {
        var head = source.Head(4096);
        var encoding = FromMark(head) ?? source.Options.Encoding ?? FromZeros(head);
        if (encoding is null or UTF8Encoding)
        {
            if (Survey(source) is { } text)
                return text with { WasPlain = FromMark(head) is null };
            if (encoding is not null)
                throw source.Error("it is not valid UTF-8. Name its encoding with --encoding.");
            encoding = CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!;
            source.Note("not UTF-8, so read as Windows-1252; if labels look wrong, use --encoding");
        }
        else
        {
            source.Note($"encoding {encoding.WebName}");
        }

        source.Stream.Position = 0;
        using (var decoded = Encoding.CreateTranscodingStream(source.Stream, encoding, Encoding.UTF8, leaveOpen: true))
            source.Replace(Source.Chunks(decoded));
        return Survey(source)!;
    }

    private static Encoding? FromMark(byte[] head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>Digits in UTF-16 leave a zero in every other byte.</summary>
    private static Encoding? FromZeros(byte[] head)
    {
        var zeros = new int[2];
        for (var k = 0; k < head.Length; k++)
            zeros[k % 2] += head[k] == 0 ? 1 : 0;
        return zeros.Max() * 4 <= head.Length || zeros.Min() * 20 > head.Length ? null
            : zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    /// <summary>Null when the bytes are not UTF-8.</summary>
    public static Utf8Text? Survey(Source source)
    {
        var own = Survey(source, TextShare.Of(source));
        var team = source.Team;
        return team.Any(own is null) ? null : own! with { HasComma = team.Any(own.HasComma), HasQuote = team.Any(own.HasQuote) };
    }

    private static Utf8Text? Survey(Source source, TextShare share)
    {
        var buffer = new byte[1 << 16];
        var characters = new char[1 << 16];
        var lines = 1L;
        var comma = false;
        var quote = false;
        var kept = 0;
        source.Stream.Position = share.Start;
        while (source.Stream.Read(
            buffer, kept, (int)Math.Min(buffer.Length - kept, share.End - source.Stream.Position)) is > 0 and var count)
        {
            var bytes = buffer.AsSpan(0, kept + count);
            if (bytes.IndexOf((byte)0) is >= 0 and var zero)
            {
                throw source.Error(
                    $"it is not text (byte {source.Stream.Position - bytes.Length + zero} is zero), and not a NumPy, MATLAB or Excel file. "
                    + "It may be damaged, or need --encoding.");
            }

            if (Utf8.ToUtf16(bytes, characters, out var whole, out _, false, false) == System.Buffers.OperationStatus.InvalidData)
                return null;
            lines += bytes.Count((byte)'\n') + bytes.Count((byte)'\r') - bytes.Count("\r\n"u8);
            (comma, quote) = (comma || bytes.Contains((byte)','), quote || bytes.Contains((byte)'"'));
            kept = bytes.Length - whole;
            bytes[whole..].CopyTo(buffer);
        }

        return kept == 0 ? new Utf8Text(lines, comma, quote, WasPlain: false, share) : null;
    }
}
