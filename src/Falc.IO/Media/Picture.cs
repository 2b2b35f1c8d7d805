namespace Falc.IO.Media;

/// <summary>A decoded image: rows from the top, with the samples of each pixel side by side.</summary>
/// <param name="Width">Pixels across.</param>
/// <param name="Height">Pixels down.</param>
/// <param name="Components">1 for grey, 2 for grey and alpha, 3 for colour, 4 for colour and alpha.</param>
/// <param name="White">The sample value of full brightness.</param>
/// <param name="Samples">Width × height × components values from 0 to <paramref name="White"/>.</param>
internal sealed record Picture(int Width, int Height, int Components, int White, ushort[] Samples)
{
    /// <summary>The EXIF orientations from this one on swap rows and columns.</summary>
    private const int FirstTransposed = 5;

    public FrameShape Shape => new(Height, Width, Components < 3 ? 1 : 3);

    /// <summary>In the place of the samples, measured values that have no white and are kept as they are. NaN is missing.</summary>
    public double[]? Values { get; init; }

    /// <summary>Whether 8 bits a sample would lose some of the image.</summary>
    public bool IsDeep => White > byte.MaxValue || Values is not null;

    /// <summary>Checks a header's size against the limits and the memory at hand, before anything is allocated for it.</summary>
    public static void CheckSize(long width, long height)
    {
        if (!FrameGeometry.IsWithinLimits(width, height))
        {
            throw new InvalidDataException(
                $"its size is given as {width}×{height}; " +
                $"the limits are 1 to {FrameGeometry.MaxSide} a side and {FrameGeometry.MaxPixels} pixels");
        }

        // At worst four 16-bit samples a pixel, held twice while they are unpacked or turned.
        MemoryBudget.Require(16.0 * width * height, $"Decoding an image of {width}×{height}");
    }

    public static InvalidDataException TooShort(long width, long height, long fileLength) =>
        new($"its header promises {width}×{height} pixels, which its {fileLength} bytes cannot hold");

    public bool IsTransparent(int x, int y) => Components % 2 == 0 && Samples[(((y * Width) + x + 1) * Components) - 1] == 0;

    /// <summary>Writes the image as a frame of one or three channels, with samples scaled to run from 0 to 255.</summary>
    public void CopyTo(int channels, Span<double> frame)
    {
        var shape = Shape with { Channels = channels };
        var next = Components < 3 ? 0 : 1;
        for (var y = 0; y < Height; y++)
        {
            for (var x = 0; x < Width; x++)
            {
                var at = ((y * Width) + x) * Components;
                if (channels == 1)
                {
                    var luma = next == 0 ? Stored(at) : FrameGeometry.Luma(Stored(at), Stored(at + 1), Stored(at + 2));
                    frame[shape.IndexOf(x, y, 0)] = Scaled(luma);
                    continue;
                }

                for (var channel = 0; channel < channels; channel++)
                    frame[shape.IndexOf(x, y, channel)] = Scaled(Stored(at + (channel * next)));
            }
        }
    }

    /// <summary>The image as it is meant to be seen, given its EXIF orientation from 1 to 8.</summary>
    public Picture Upright(int orientation)
    {
        if (orientation is < 2 or > 8)
            return this;
        var turned = Values is null ? this with { Samples = Turn(Samples, orientation) } : this with { Values = Turn(Values, orientation) };
        return orientation >= FirstTransposed ? turned with { Width = Height, Height = Width } : turned;
    }

    private double Stored(int index) => Values is null ? Samples[index] : Values[index];

    private double Scaled(double stored) => Values is null ? stored * 255 / White : stored;

    private T[] Turn<T>(T[] samples, int orientation)
    {
        var mirrorX = orientation is 2 or 3 or 7 or 8;
        var mirrorY = orientation is 3 or 4 or 6 or 7;
        var turned = new T[samples.Length];
        for (var y = 0; y < Height; y++)
        {
            for (var x = 0; x < Width; x++)
            {
                var (u, v) = (mirrorX ? Width - 1 - x : x, mirrorY ? Height - 1 - y : y);
                var target = orientation >= FirstTransposed ? (u * Height) + v : (v * Width) + u;
                samples.AsSpan(((y * Width) + x) * Components, Components).CopyTo(turned.AsSpan(target * Components));
            }
        }

        return turned;
    }
}
