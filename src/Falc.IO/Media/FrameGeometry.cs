namespace Falc.IO.Media;

/// <summary>The limits on a frame's size, and where each of its pixels lies in a column.</summary>
internal static class FrameGeometry
{
    /// <summary>The longest side that is read or made.</summary>
    public const int MaxSide = 65535;

    /// <summary>The most pixels in one frame.</summary>
    public const int MaxPixels = 1 << 28;

    public static bool IsWithinLimits(long width, long height) =>
        width is >= 1 and <= MaxSide && height is >= 1 and <= MaxSide && width * height <= MaxPixels;

    /// <summary>The brightness of a colour, with the weights of ITU-R BT.601. Exact for a grey.</summary>
    public static double Luma(double red, double green, double blue) => green + (0.299 * (red - green)) + (0.114 * (blue - green));

    extension(FrameShape shape)
    {
        public int Pixels => shape.Width * shape.Height;

        public int Length => shape.Pixels * shape.Channels;

        /// <summary>The size as it is given for pictures: width first.</summary>
        public string Size => $"{shape.Width}×{shape.Height}";

        public int IndexOf(int x, int y, int channel) => (((channel * shape.Width) + x) * shape.Height) + y;
    }
}
