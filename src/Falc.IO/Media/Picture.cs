namespace Falc.IO.Media;

/// <summary>A decoded image: rows from the top, with the samples of each pixel side by side.</summary>
/// <param name="Width">Pixels across.</param>
/// <param name="Height">Pixels down.</param>
/// <param name="Components">1 for grey, 2 for grey and alpha, 3 for colour, 4 for colour and alpha.</param>
/// <param name="White">The sample value of full brightness.</param>
/// <param name="Samples">Width × height × components values from 0 to <paramref name="White"/>.</param>
internal sealed record Picture(int Width, int Height, int Components, int White, ushort[] Samples)
{
    public FrameShape Shape => new(Height, Width, Components < 3 ? 1 : 3);

    /// <summary>Whether 8 bits a sample would lose some of the image.</summary>
    public bool IsDeep => White > byte.MaxValue;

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

    public static InvalidDataException TooShort(long width, long height, int fileLength) =>
        new($"its header promises {width}×{height} pixels, which its {fileLength} bytes cannot hold");

    public bool IsTransparent(int x, int y) => Components % 2 == 0 && Samples[(((y * Width) + x + 1) * Components) - 1] == 0;

    /// <summary>Writes the image as a frame of one or three channels, with values from 0 to 255.</summary>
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
                    var luma = FrameGeometry.Luma(Samples[at], Samples[at + next], Samples[at + (2 * next)]);
                    frame[shape.IndexOf(x, y, 0)] = luma * 255 / White;
                    continue;
                }

                for (var channel = 0; channel < channels; channel++)
                    frame[shape.IndexOf(x, y, channel)] = Samples[at + (channel * next)] * 255.0 / White;
            }
        }
    }

    /// <summary>The image as it is meant to be seen, given its EXIF orientation from 1 to 8.</summary>
    public Picture Upright(int orientation)
    {
        if (orientation is < 2 or > 8)
            return this;
        var transposed = orientation >= 5;
        var mirrorX = orientation is 2 or 3 or 7 or 8;
        var mirrorY = orientation is 3 or 4 or 6 or 7;
        var samples = new ushort[Samples.Length];
        for (var y = 0; y < Height; y++)
        {
            for (var x = 0; x < Width; x++)
            {
                var (u, v) = (mirrorX ? Width - 1 - x : x, mirrorY ? Height - 1 - y : y);
                var target = transposed ? (u * Height) + v : (v * Width) + u;
                Samples.AsSpan(((y * Width) + x) * Components, Components).CopyTo(samples.AsSpan(target * Components));
            }
        }

        return transposed ? new Picture(Height, Width, Components, White, samples) : this with { Samples = samples };
    }
}
