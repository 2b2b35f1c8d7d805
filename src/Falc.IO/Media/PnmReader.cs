using System.Buffers.Binary;

namespace Falc.IO.Media;

/// <summary>Reads binary PGM (P5) and PPM (P6), with 8 or 16 bits a sample.</summary>
internal static class PnmReader
{
    public static Picture Read(ReadOnlySpan<byte> file)
    {
        var components = file[1] == '5' ? 1 : 3;
        var at = 2;
        var width = NextNumber(file, ref at);
        var height = NextNumber(file, ref at);
        var white = NextNumber(file, ref at);
        if (white is < 1 or > ushort.MaxValue)
            throw new InvalidDataException($"its largest value is given as {white}, outside 1 to {ushort.MaxValue}");
        var data = file[(at + 1)..];
        var deep = white > byte.MaxValue;
        if ((double)width * height * components * (deep ? 2 : 1) > data.Length)
            throw Picture.TooShort(width, height, file.Length);
        Picture.CheckSize(width, height);

        var samples = new ushort[width * height * components];
        for (var i = 0; i < samples.Length; i++)
            samples[i] = (ushort)Math.Min(white, deep ? BinaryPrimitives.ReadUInt16BigEndian(data[(2 * i)..]) : data[i]);
        return new Picture(width, height, components, white, samples);
    }

    /// <summary>Skips white space and comments, reads a number and stops on the white space that must follow it.</summary>
    private static int NextNumber(ReadOnlySpan<byte> file, ref int at)
    {
        for (var inComment = false; at < file.Length && (inComment || file[at] == '#' || IsSpace(file[at])); at++)
            inComment = file[at] == '#' || (inComment && file[at] is not ((byte)'\n' or (byte)'\r'));
        var start = at;
        var value = 0;
        for (; at < file.Length && at - start < 9 && char.IsAsciiDigit((char)file[at]); at++)
            value = (value * 10) + (file[at] - '0');
        return at > start && at < file.Length && IsSpace(file[at])
            ? value
            : throw new InvalidDataException("its header does not give a width, a height and a largest value");
    }

    private static bool IsSpace(byte value) => value is (byte)' ' or (>= 9 and <= 13);
}
