using System.Globalization;
using System.Text;
using Falc.IO.Storage;

namespace Falc.IO.Matlab;

/// <summary>Walks Octave's text: comment lines of "key: value", and numbers between blanks.</summary>
internal sealed class OctaveScanner(Source source, long offset, long line)
{
    /// <summary>Twice the longest header line, so that one always fits after a refill.</summary>
    private readonly byte[] _buffer = new byte[2 * Limits.HeaderBytes];
    private int _next;
    private int _end;
    private long _start = offset;

    public long Position => _start + _next;

    public long Line { get; private set; } = line;

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    public MatrixFormatException Error(string cause) => source.Error($"line {Line}: {cause}");

    /// <summary>The next line if it is a comment, split at its first colon. Else null.</summary>
    public (string Key, string Value)? Comment()
    {
        if (SkipBlanks() is not [(byte)'#' or (byte)'%', .. var rest])
            return null;
        var parts = Encoding.UTF8.GetString(rest.IndexOf((byte)'\n') is >= 0 and var end ? rest[..end] : rest).Split(':', 2);
        SkipLine();
        return (parts[0].Trim(), parts.Length > 1 ? parts[1].Trim() : "");
    }

    /// <summary>Whether the next line is a comment with this key.</summary>
    public bool IsAt(ReadOnlySpan<byte> key) =>
        SkipBlanks() is [(byte)'#' or (byte)'%', .. var rest] && rest.TrimStart((byte)' ').StartsWith(key);

    /// <summary>False at the end of the file.</summary>
    public bool SkipLine()
    {
        for (var ahead = Ahead(); !ahead.IsEmpty; ahead = Ahead())
        {
            var end = ahead.IndexOf((byte)'\n');
            Advance(end < 0 ? ahead.Length : end + 1);
            if (end >= 0)
                return true;
        }

        return false;
    }

    public void SkipBytes(double count)
    {
        while (Math.Min(count, Ahead().Length) is > 0 and var step)
        {
            Advance((int)step);
            count -= step;
        }
    }

    /// <summary>Whether nothing but blanks comes before the next comment or the end.</summary>
    public bool IsPastNumbers() => SkipBlanks() is [] or [(byte)'#' or (byte)'%', ..];

    public double Number()
    {
        if (IsPastNumbers())
            throw Error("the variable has fewer numbers than its header promises. The file is cut short or damaged.");
        var ahead = Ahead();
        var word = ahead.IndexOfAny(Blanks) is >= 0 and var end ? ahead[..end] : ahead;
        _next += word.Length;
        return double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value
            : word.SequenceEqual("NA"u8) ? double.NaN
            : word.SequenceEqual("Inf"u8) ? double.PositiveInfinity
            : word.SequenceEqual("-Inf"u8) ? double.NegativeInfinity
            : throw Error($"{MatrixFormatException.Quote(Encoding.UTF8.GetString(word))} is not a number.");
    }

    /// <summary>A whole number from <paramref name="least"/> to <paramref name="most"/>.</summary>
    public int Whole(long least, long most) => Number() is var value && double.IsInteger(value) && value >= least && value <= most
        ? (int)value
        : throw Error(string.Create(CultureInfo.InvariantCulture, $"{value} is not a whole number from {least} to {most}."));

    private ReadOnlySpan<byte> SkipBlanks()
    {
        while (Ahead() is [(byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n', ..])
            Line += _buffer[_next++] == '\n' ? 1 : 0;
        return Ahead();
    }

    private void Advance(int count)
    {
        Line += _buffer.AsSpan(_next, count).Count((byte)'\n');
        _next += count;
    }

    /// <summary>At least a header line's worth of bytes, or all that are left.</summary>
    private ReadOnlySpan<byte> Ahead()
    {
        if (_end == 0 || (_end == _buffer.Length && _end - _next < Limits.HeaderBytes))
        {
            source.Stream.Position = _start += _next;
            (_next, _end) = (0, source.Stream.ReadAtLeast(_buffer, _buffer.Length, throwOnEndOfStream: false));
        }

        return _buffer.AsSpan(_next.._end);
    }
}
