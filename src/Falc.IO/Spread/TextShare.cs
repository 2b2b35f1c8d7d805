using Falc.IO.Storage;
using Falc.Spread;

namespace Falc.IO.Spread;

/// <summary>A run of whole lines of a text.</summary>
/// <param name="Start">Its first byte.</param>
/// <param name="End">The byte after its last.</param>
/// <param name="FirstLine">The number of its first line, counted from 1.</param>
internal sealed record TextShare(long Start, long End, long FirstLine)
{
    public static TextShare All { get; } = new(0, long.MaxValue, 1);

    /// <summary>This rank's lines. Each counts the line ends and quotes in an equal part, and then begins at the next line.</summary>
    public static TextShare Of(Source source)
    {
        var (team, stream) = (source.Team, source.Stream);
        if (!team.IsSpread)
            return All;
        var from = stream.Length * team.Rank / team.Size;
        var (lines, quotes) = Count(stream, from, stream.Length * (team.Rank + 1) / team.Size);
        var (before, isQuoted) = (team.Place(lines).First, team.Place(quotes).First % 2 == 1);

        // A line end within quotes ends no record. A quote that never closes is an ordinary character.
        var start = team.IsFirst ? 0 : NextLine(stream, from, isQuoted) ?? NextLine(stream, from, isQuoted: null)!.Value;
        var firstLine = 1 + before + Count(stream, from, start).Lines;
        var starts = team.Each(start);
        var first = (long)starts[..(team.Rank + 1)].Max();
        var end = team.Rank + 1 < team.Size ? (long)starts[..(team.Rank + 2)].Max() : stream.Length;
        return new TextShare(first, end, firstLine + Count(stream, start, first).Lines);
    }

    /// <summary>A carriage return and a line feed count once, where the first of them is.</summary>
    private static (long Lines, long Quotes) Count(Stream stream, long from, long to)
    {
        var buffer = new byte[1 << 16];
        var (lines, quotes) = (0L, 0L);
        stream.Position = Math.Max(0, from - 1);
        var last = from > 0 ? stream.ReadByte() : 0;
        while (stream.Position < to)
        {
            var bytes = buffer.AsSpan(0, (int)Math.Min(buffer.Length, to - stream.Position));
            stream.ReadExactly(bytes);
            lines += bytes.Count((byte)'\n') + bytes.Count((byte)'\r') - bytes.Count("\r\n"u8) - (last == '\r' && bytes[0] == '\n' ? 1 : 0);
            quotes += bytes.Count((byte)'"');
            last = bytes[^1];
        }

        return (lines, quotes);
    }

    /// <summary>The byte after the next line end, outside quotes if those count. Null if they stay open beyond the longest field.</summary>
    private static long? NextLine(Stream stream, long from, bool? isQuoted)
    {
        stream.Position = from;
        while (stream.ReadByte() is >= 0 and var next)
        {
            isQuoted ^= next == '"';
            if (isQuoted == true && stream.Position - from > Limits.HeaderBytes)
                return null;
            if (isQuoted == true || next is not ('\n' or '\r'))
                continue;
            var end = stream.Position;
            return next == '\r' && stream.ReadByte() == '\n' ? end + 1 : end;
        }

        return isQuoted == true ? null : stream.Length;
    }
}
