namespace Falc.IO.Media;

/// <summary>Finds how a camera was held. Damaged metadata counts as upright, since the pixels are still good.</summary>
internal static class Exif
{
    private const int OrientationTag = 0x0112;
    private const int EntryLength = 12;

    /// <summary>The orientation in an EXIF block, which starts with its byte order mark; 1 where there is none.</summary>
    public static int Orientation(ReadOnlySpan<byte> block)
    {
        var directory = Number(block, 4, 4);
        var entries = Number(block, directory, 2);
        for (var entry = 0; entry < entries; entry++)
        {
            var at = directory + 2 + (entry * EntryLength);
            if (Number(block, at, 2) == OrientationTag)
                return (int)Number(block, at + 8, 2);
        }

        return 1;
    }

    /// <summary>An unsigned number in the block's byte order, or 0 past its end.</summary>
    private static long Number(ReadOnlySpan<byte> block, long at, int size)
    {
        if (at + size > block.Length)
            return 0;
        long value = 0;
        for (var i = 0; i < size; i++)
            value = (value << 8) | block[(int)at + (block[0] == 'M' ? i : size - 1 - i)];
        return value;
    }
}
