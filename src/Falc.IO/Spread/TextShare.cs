using Falc.IO.Storage;
using Falc.IO.Text;
using Falc.Spread;

namespace Falc.IO.Spread;

/// <summary>A run of whole lines of a text.</summary>
/// <param name="Start">Its first byte.</param>
/// <param name="End">The byte after its last.</param>
/// <param name="FirstLine">The number of its first line, counted from 1.</param>
internal sealed record TextShare(long Start, long End, long FirstLine)
{
    public static TextShare All { get; } = new(0, long.MaxValue, 1);

    /// <summary>This rank's lines. Each counts the line ends in an equal part of the bytes, and begins at the next line.</summary>
    public static TextShare Of(Source source)
    {
        var (team, stream) = (source.Team, source.Stream);
        if (!team.IsSpread)
            return All;
        var from = stream.Length * team.Rank / team.Size;
        var before = team.Place(CountLines(stream, from, stream.Length * (team.Rank + 1) / team.Size)).First;
        var start = team.IsFirst ? 0 : NextLine(stream, from);
        var end = (long)team.Each(start).Append(stream.Length).ElementAt(team.Rank + 1);
        return new TextShare(start, end, 1 + before + CountLines(stream, from, start));
    }

    /// <summary>
    /// Moves the cuts out of quoted fields that span lines. Only a reader that starts at a record can tell where those are, so each rank
    /// reads on from where the one before it stopped, until no cut moves.
    /// </summary>
    public TextShare BetweenRecords(Team team, Func<TextShare, RecordReader> open)
    {
        var (start, stop) = (this with { End = long.MaxValue }, (TextShare?)null);
        while (true)
        {
            if (stop is null)
            {
                var reader = open(start);
                while (reader.Rest.Start < End && reader.Read())
                    continue;
                stop = reader.Rest;
            }

            var (stops, lines) = (team.Each(stop.Start), team.Each(stop.FirstLine));
            var next = team.IsFirst ? start : start with { Start = (long)stops[team.Rank - 1], FirstLine = (long)lines[team.Rank - 1] };
            if (!team.Any(next.Start != start.Start))
                return start with { End = stop.Start };
            (start, stop) = (next, next.Start == start.Start ? stop : null);
        }
    }

    /// <summary>A carriage return and a line feed count once, where the first of them is.</summary>
    private static long CountLines(Stream stream, long from, long to)
    {
        var buffer = new byte[1 << 16];
        var lines = 0L;
        stream.Position = Math.Max(0, from - 1);
        var last = from > 0 ? stream.ReadByte() : 0;
        while (stream.Position < to)
        {
            var bytes = buffer.AsSpan(0, (int)Math.Min(buffer.Length, to - stream.Position));
            stream.ReadExactly(bytes);
            lines += bytes.Count((byte)'\n') + bytes.Count((byte)'\r') - bytes.Count("\r\n"u8);
            lines -= last == '\r' && bytes[0] == '\n' ? 1 : 0;
            last = bytes[^1];
        }

        return lines;
    }

    /// <summary>The byte after the next line end.</summary>
    private static long NextLine(Stream stream, long from)
    {
        stream.Position = from;
        while (stream.ReadByte() is >= 0 and var next)
        {
            var end = stream.Position;
            if (next is '\n' or '\r')
                return next == '\r' && stream.ReadByte() == '\n' ? end + 1 : end;
        }

        return stream.Length;
    }
}
