namespace Falc.IO.Media;

/// <summary>Resizes a frame by averaging over areas, and turns colour to grey. Missing values stay out of the average.</summary>
internal static class FrameScaler
{
    /// <summary>Scales a frame. The target has the source's channels, or one; the two spans must not overlap.</summary>
    public static void Scale(ReadOnlySpan<double> source, FrameShape from, FrameShape to, Span<double> destination)
    {
        if (from == to)
        {
            source.CopyTo(destination);
            return;
        }

        var toGrey = from.Channels != to.Channels;
        for (var channel = 0; channel < to.Channels; channel++)
        {
            for (var x = 0; x < to.Width; x++)
            {
                var across = new Cover(x, from.Width, to.Width);
                for (var y = 0; y < to.Height; y++)
                {
                    var down = new Cover(y, from.Height, to.Height);
                    destination[to.IndexOf(x, y, channel)] = toGrey
                        ? FrameGeometry.Luma(
                            Average(source, from, 0, across, down),
                            Average(source, from, 1, across, down),
                            Average(source, from, 2, across, down))
                        : Average(source, from, channel, across, down);
                }
            }
        }
    }

    private static double Average(ReadOnlySpan<double> source, FrameShape shape, int channel, Cover across, Cover down)
    {
        double sum = 0, area = 0;
        for (var x = (int)across.Start; x < across.End; x++)
        {
            var column = source.Slice(shape.IndexOf(x, 0, channel), shape.Height);
            for (var y = (int)down.Start; y < down.End; y++)
            {
                if (double.IsNaN(column[y]))
                    continue;
                var weight = across.ShareOf(x) * down.ShareOf(y);
                sum += weight * column[y];
                area += weight;
            }
        }

        return sum / area;
    }

    /// <summary>The stretch of source pixels that one target pixel lies over.</summary>
    private readonly struct Cover(int index, int from, int to)
    {
        public double Start { get; } = (double)index * from / to;

        public double End { get; } = (index + 1.0) * from / to;

        public double ShareOf(int pixel) => Math.Min(End, pixel + 1) - Math.Max(Start, pixel);
    }
}
