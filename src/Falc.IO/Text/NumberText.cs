using System.Buffers.Text;
using System.Text;

namespace Falc.IO.Text;

/// <summary>The ways in which a cell departs from a plain number.</summary>
[Flags]
internal enum NumberStyle
{
    Plain = 0,
    Grouped = 1,
    Percent = 2,
    Currency = 4,
    Bracketed = 8,
    Logical = 16,
}

/// <summary>Reads and writes numbers in UTF-8, correctly rounded and free of the machine's culture.</summary>
internal static class NumberText
{
    /// <summary>Room for any formatted double.</summary>
    public const int LongestFormatted = 32;

    private const int LongestNumber = 400;

    private static readonly byte[][] Currencies = [.. "$ € £ ¥ ₹".Split(' ').Select(Encoding.UTF8.GetBytes)];

    /// <summary>Reads a number as a program writes it, also with Fortran's D, or an infinity, or NaN.</summary>
    public static bool TryParsePlain(ReadOnlySpan<byte> text, out double value)
    {
        if (Ascii.EqualsIgnoreCase(text.TrimStart("+-"u8), "nan"u8))
        {
            value = double.NaN;
            return true;
        }

        return TryParse(text, '.', out value, out var style) && style == NumberStyle.Plain;
    }

    /// <summary>Reads a number as a program or a spreadsheet writes it. One too large for a double is not a number.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, char decimalMark, out double value, out NumberStyle style)
    {
        style = NumberStyle.Plain;
        if ((decimalMark == '.' && TryParseWhole(text, out value))
            || TryParseDressed(RecordReader.Trim(text), decimalMark, out value, ref style))
        {
            return true;
        }

        style = NumberStyle.Logical;
        value = Ascii.EqualsIgnoreCase(text, "true"u8) ? 1 : 0;
        return value == 1 || Ascii.EqualsIgnoreCase(text, "false"u8);
    }

    /// <summary>The shortest text that reads back as the same double.</summary>
    public static Span<byte> Format(double value, Span<byte> buffer)
    {
        if (double.IsInfinity(value))
            return buffer[..Encoding.ASCII.GetBytes(value > 0 ? "Inf" : "-Inf", buffer)];
        value.TryFormat(buffer, out var length, default, System.Globalization.CultureInfo.InvariantCulture);
        return buffer[..length];
    }

    private static bool TryParseWhole(ReadOnlySpan<byte> text, out double value) =>
        Utf8Parser.TryParse(text, out value, out var used) && used == text.Length && double.IsFinite(value);

    private static bool TryParseDressed(ReadOnlySpan<byte> text, char decimalMark, out double value, scoped ref NumberStyle style)
    {
        value = 0;
        if (text.Length is 0 or > LongestNumber)
            return false;
        var negative = text is [(byte)'(', .., (byte)')'];
        if (negative)
        {
            text = text[1..^1];
            style |= NumberStyle.Bracketed;
        }

        if (text is not [>= (byte)'0' and <= (byte)'9', ..])
        {
            text = WithoutCurrency(text, ref style);
            var sign = text switch { [(byte)'-' or (byte)'+', ..] => 1, [0xE2, 0x88, 0x92, ..] or [0xE2, 0x80, 0x93, ..] => 3, _ => 0 };
            if (sign > 0 && negative)
                return false;
            negative |= sign > 0 && text[0] != '+';
            text = text[sign..];
        }

        if (text is not [>= (byte)'0' and <= (byte)'9', .., >= (byte)'0' and <= (byte)'9'])
            text = WithoutCurrency(text, ref style);
        if (text is [.., (byte)'%'])
        {
            text = RecordReader.Trim(text[..^1]);
            style |= NumberStyle.Percent;
        }

        if (Ascii.EqualsIgnoreCase(text, "inf"u8) || Ascii.EqualsIgnoreCase(text, "infinity"u8))
            value = double.PositiveInfinity;
        else if (!TryParseDigits(text, decimalMark, out value, ref style))
            return false;
        value = negative ? -value : value;
        return true;
    }

    private static ReadOnlySpan<byte> WithoutCurrency(ReadOnlySpan<byte> text, scoped ref NumberStyle style)
    {
        foreach (var symbol in Currencies)
        {
            if (text.StartsWith(symbol) || text.EndsWith(symbol))
            {
                style |= NumberStyle.Currency;
                return RecordReader.Trim(text.StartsWith(symbol) ? text[symbol.Length..] : text[..^symbol.Length]);
            }
        }

        return text;
    }

    private static bool TryParseDigits(ReadOnlySpan<byte> text, char decimalMark, out double value, scoped ref NumberStyle style)
    {
        value = 0;
        Span<byte> plain = stackalloc byte[text.Length + 3];
        var length = CopyWholePart(ref text, decimalMark, plain, ref style);
        if (length < 0 || (length == 0 && (text.Length < 2 || text[0] != decimalMark)) || (text is [(byte)','] && decimalMark == ','))
            return false;
        foreach (var character in text)
        {
            if (character == '.' && decimalMark != '.')
                return false;
            plain[length++] = character == decimalMark ? (byte)'.' : character is (byte)'d' or (byte)'D' ? (byte)'e' : character;
        }

        if (style.HasFlag(NumberStyle.Percent))
        {
            "e-2"u8.CopyTo(plain[length..]);
            length += 3;
        }

        return TryParseWhole(plain[..length], out value);
    }

    /// <summary>
    /// Moves the digits before the decimal mark. Returns their count, or -1 where they are not grouped in thousands or lakhs.
    /// </summary>
    private static int CopyWholePart(ref ReadOnlySpan<byte> text, char decimalMark, scoped Span<byte> plain, scoped ref NumberStyle style)
    {
        var length = 0;
        var group = 0;
        var separator = (byte)0;
        while (!text.IsEmpty)
        {
            if (char.IsAsciiDigit((char)text[0]))
            {
                (plain[length++], group) = (text[0], group + 1);
                text = text[1..];
                continue;
            }

            var size = text switch
            {
                [(byte)'.' or (byte)',' or (byte)' ' or (byte)'\'', ..] when text[0] != decimalMark => 1,
                [0xC2, 0xA0, ..] => 2,
                [0xE2, 0x80, 0x89 or 0x99 or 0xAF, ..] => 3,
                _ => 0,
            };
            if (size == 0)
                break;
            var fits = separator == 0
                ? group is >= 1 and <= 3 && plain[0] != '0'
                : separator == text[0] && (group == 3 || (group, separator) is (2, (byte)','));
            if (!fits)
                return -1;
            separator = text[0];
            group = 0;
            text = text[size..];
            style |= NumberStyle.Grouped;
        }

        return separator == 0 || group == 3 ? length : -1;
    }
}
