using System.Text;
using Falc.IO.Spread;
using Falc.IO.Storage;

namespace Falc.IO.Text;

/// <summary>Splits UTF-8 text into records of trimmed fields, with any line ending and with quoting as in RFC 4180.</summary>
internal sealed class RecordReader
{
    /// <summary>The delimiter that stands for any run of spaces and tabs.</summary>
    public const string Blanks = " ";

    /// <summary>A delimiter that never occurs, for text with one field in each line.</summary>
    public const string None = "\0";

    private readonly Stream _stream;
    private readonly string _path;
    private readonly byte[] _delimiter;
    private readonly bool _splitsAtBlanks;
    private readonly long _limit;
    private byte[] _buffer = new byte[1 << 16];
    private Field[] _fields = new Field[16];
    private int _start;
    private int _end;
    private int _next;
    private bool _atEnd;
    private long _nextLine;

    /// <summary>Reads a share of <paramref name="stream"/>, or all of it.</summary>
    public RecordReader(Stream stream, string path, string delimiter, TextShare? share = null)
    {
        (stream.Position, _limit, _nextLine) = share ?? TextShare.All;
        _stream = stream;
        _path = path;
        _delimiter = Encoding.UTF8.GetBytes(delimiter);
        _splitsAtBlanks = delimiter == Blanks;
    }

    /// <summary>The line on which the record starts, from 1.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>Whether the line starts with #, %, // or ```. Quotes mean nothing in such a line unless they close within it.</summary>
    public bool StartsAsComment { get; private set; }

    /// <summary>The bytes that the record took.</summary>
    public int Length => _next - _start;

    /// <summary>Whether no field holds anything. A lone pair of quotes is a record with one empty field.</summary>
    public bool IsBlank
    {
        get
        {
            for (var k = 0; k < Count; k++)
            {
                if (_fields[k].Length > 0)
                    return false;
            }

            return Count != 1 || !_fields[0].Quoted;
        }
    }

    public ReadOnlySpan<byte> this[int field] => _buffer.AsSpan(_start + _fields[field].Offset, _fields[field].Length);

    /// <summary>What follows the last record. Nothing else may have moved the stream.</summary>
    public TextShare Rest => new(_stream.Position - (_end - _next), _limit, _nextLine);

    private Span<byte> Window => _buffer.AsSpan(_start, _end - _start);

    public bool IsQuoted(int field) => _fields[field].Quoted;

    public string Text(int field) => Encoding.UTF8.GetString(this[field]);

    /// <summary>Removes spaces, no-break and zero-width spaces, byte-order marks and the DOS end mark from both ends.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) => Trim(text, out _);

    /// <summary>Passes over whole lines, whatever quotes they hold.</summary>
    public void SkipLines(long count)
    {
        for (; count > 0 && BeginRecord(); count--)
            EndRecord(LineEnd(0));
    }

    /// <summary>Passes over the lines before this one.</summary>
    public RecordReader From(long line)
    {
        SkipLines(line - _nextLine);
        return this;
    }

    public bool Read()
    {
        if (!BeginRecord())
            return false;
        var lineEnd = LineEnd(0);
        var position = Window.StartsWith("\uFEFF"u8) ? 3 : 0;
        StartsAsComment = IsCommentStart(Window[position..lineEnd].TrimStart((byte)' '));
        while (true)
        {
            var window = Window;
            while (position < lineEnd && (window[position] == ' ' || (_splitsAtBlanks && window[position] == '\t')))
                position++;
            if (_splitsAtBlanks && position == lineEnd)
                break;
            if (position == lineEnd || window[position] != '"' || !TryReadQuoted(ref position, ref lineEnd))
                position = ReadPlain(position, lineEnd);
            if (position == lineEnd)
                break;
            position += _delimiter.Length;
        }

        EndRecord(lineEnd);
        return true;
    }

    private static bool IsCommentStart(ReadOnlySpan<byte> line)
    {
        if (line is not [(byte)'#', .. var rest])
            return line is [(byte)'%', ..] || line.StartsWith("//"u8) || line.StartsWith("```"u8);

        // A spreadsheet writes a failed cell as #DIV/0! or #NAME?, and one that is too narrow as ####.
        var end = rest.IndexOfAny(",;\t "u8);
        var word = end < 0 ? rest : rest[..end];
        var failed = word is [>= (byte)'A' and <= (byte)'Z', .., (byte)'!' or (byte)'?'] && !word.ContainsAnyInRange((byte)'a', (byte)'z');
        return !failed && !(end > 2 && rest[end] != ' ' && !word.ContainsAnyExcept((byte)'#'));
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text, out int skipped)
    {
        var length = text.Length;
        while (text is [<= 32 or > 127, ..] && Padding(text) is > 0 and var size)
            text = text[size..];
        skipped = length - text.Length;
        while (text is [.., <= 32 or > 127])
        {
            var size = text[^1] <= 32 ? 1 : text is [.., 0xC2, _] ? 2 : 3;
            if (size > text.Length || Padding(text[^size..]) != size)
                break;
            text = text[..^size];
        }

        return text;
    }

    private static int Padding(ReadOnlySpan<byte> text) => text switch
    {
        [(byte)' ' or (byte)'\t' or 0x0C or 0x1A, ..] => 1,
        [0xC2, 0xA0, ..] => 2,
        [0xEF, 0xBB, 0xBF, ..] or [0xE2, 0x80, <= 0x8B or 0x8E or 0x8F or 0xAF, ..] or [0xE3, 0x80, 0x80, ..] => 3,
        _ => 0,
    };

    private bool BeginRecord()
    {
        _start = _next;
        Count = 0;
        Line = _nextLine;
        return _start < _end || Fill();
    }

    private void EndRecord(int lineEnd)
    {
        if (lineEnd + 1 == Window.Length && Window[lineEnd] == '\r')
            Fill();
        _next = _start + Math.Min(Window.Length, lineEnd + (Window[lineEnd..].StartsWith("\r\n"u8) ? 2 : 1));
        _nextLine++;
    }

    private int ReadPlain(int position, int lineEnd)
    {
        var rest = Window[position..lineEnd];
        var length = FindDelimiter(rest);
        var text = Trim(rest[..length], out var skipped);
        if (!_splitsAtBlanks || !text.IsEmpty)
            Add(new Field(position + skipped, text.Length, Quoted: false));
        return position + length;
    }

    private int FindDelimiter(ReadOnlySpan<byte> text)
    {
        var index = _splitsAtBlanks
            ? text.IndexOfAny((byte)' ', (byte)'\t')
            : _delimiter.Length == 1 ? text.IndexOf(_delimiter[0]) : text.IndexOf(_delimiter);
        return index < 0 ? text.Length : index;
    }

    /// <summary>False where the quote does not enclose a whole field. It is then an ordinary character.</summary>
    private bool TryReadQuoted(ref int position, ref int lineEnd)
    {
        var close = position + 1;
        while (true)
        {
            var found = Window[close..].IndexOf((byte)'"');
            close = found < 0 ? Window.Length : close + found;
            if (close > lineEnd && (StartsAsComment || close - position > Limits.HeaderBytes))
                return false;
            if (close + 1 >= Window.Length && Fill())
                continue;
            if (found < 0)
                return false;
            if (Window[close..] is not [_, (byte)'"', ..])
                break;
            close += 2;
        }

        var end = close > lineEnd ? LineEnd(close) : lineEnd;
        var after = Window[(close + 1)..end];
        var gap = FindDelimiter(after);
        if (!Trim(after[..gap]).IsEmpty)
            return false;

        var content = Window[(position + 1)..close];
        if (close > lineEnd)
            _nextLine += content.Count((byte)'\n') + content.Count((byte)'\r') - content.Count("\r\n"u8);
        var length = 0;
        for (var k = 0; k < content.Length; k += content[length++] == '"' ? 2 : 1)
            content[length] = content[k];
        Add(new Field(position + 1, length, Quoted: true));
        position = close + 1 + gap;
        lineEnd = end;
        return true;
    }

    private void Add(Field field)
    {
        if (Count == Limits.LineCells)
            throw new MatrixFormatException(_path, $"line {Line} has more than the limit of {Limits.LineCells} cells.");
        if (Count == _fields.Length)
            Array.Resize(ref _fields, 2 * Count);
        _fields[Count++] = field;
    }

    private int LineEnd(int from)
    {
        while (true)
        {
            if (Window[from..].IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var found)
                return from + found;
            from = Window.Length;
            if (!Fill())
                return from;
        }
    }

    /// <summary>Extends the window, whose offsets stay valid. False at the end of the stream.</summary>
    private bool Fill()
    {
        if (_atEnd)
            return false;
        var window = Window;
        if (window.Length >= Limits.LineBytes)
            throw new MatrixFormatException(_path, $"line {Line} is longer than the limit of {Limits.LineBytes >> 20} MiB.");
        if (window.Length > _buffer.Length / 2 && _buffer.Length < Limits.LineBytes)
            _buffer = new byte[2 * _buffer.Length];
        window.CopyTo(_buffer);
        var count = _stream.Read(_buffer.AsSpan(window.Length, (int)Math.Min(_buffer.Length - window.Length, _limit - _stream.Position)));
        _start = 0;
        _end = window.Length + count;
        _atEnd = count == 0;
        return count > 0;
    }

    private readonly record struct Field(int Offset, int Length, bool Quoted);
}
