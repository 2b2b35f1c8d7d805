namespace Falc.IO.Media;

/// <summary>Counts a GIF's frames without decoding them.</summary>
internal static class GifBlocks
{
    /// <summary>Where the flags stand in the file's header, and in a frame's.</summary>
    private const int ScreenFlags = 10, FrameFlags = 9;
    private const byte Extension = 0x21, Frame = 0x2C;

    /// <summary>The frames up to the end, or up to any damage.</summary>
    public static int CountFrames(ReadOnlySpan<byte> file)
    {
        var count = 0;
        var at = file.Length > ScreenFlags ? ScreenFlags + 3 + PaletteLength(file[ScreenFlags]) : file.Length;
        while (at < file.Length - FrameFlags && file[at] is Extension or Frame)
        {
            count += file[at] == Frame ? 1 : 0;
            at += file[at] == Frame ? FrameFlags + 2 + PaletteLength(file[at + FrameFlags]) : 2;

            // Data comes in pieces that start with their length, up to an empty one.
            while (at < file.Length && file[at++] is > 0 and var length)
                at += length;
        }

        return count;
    }

    private static int PaletteLength(byte flags) => flags < 0x80 ? 0 : 3 << ((flags & 7) + 1);
}
