using System.Globalization;

namespace Falc.IO.Media;

/// <summary>Which frames to read, and in what size and colour. The default is every frame at its own size.</summary>
/// <param name="Size">The size to scale to.</param>
/// <param name="Range">The frames to take.</param>
/// <param name="Colour">Whether to keep colour. Null means grey for a sequence, and its own colours for one image or an array.</param>
internal sealed record FrameSelection(FrameSize? Size = null, FrameRange? Range = null, bool? Colour = null)
{
    public FrameRange Frames => Range ?? new FrameRange(0, null, 1);

    /// <summary>The shape that frames of the <paramref name="source"/> shape are given.</summary>
    public FrameShape ShapeFor(FrameShape source, bool colourByDefault)
    {
        var channels = (Colour ?? colourByDefault) ? source.Channels : 1;
        if (channels != source.Channels && source.Channels != 3)
            throw new MediaException($"--grey needs frames of red, green and blue, and these have {source.Channels} channels.");
        if (Size is not { } size)
            return source with { Channels = channels };
        var height = size.Height ?? Math.Max(1, (long)Math.Round((double)source.Height * size.Width / source.Width));
        return FrameGeometry.IsWithinLimits(size.Width, height)
            ? new FrameShape((int)height, size.Width, channels)
            : throw new MediaException($"--size {size.Width} would make frames of {size.Width}×{height}. Choose a smaller one.");
    }

    /// <summary>How many frames are taken from a source that has <paramref name="available"/>: at least one.</summary>
    public int CountOf(long available, string source) => Frames.CountOf(available) is > 0 and var count
        ? count
        : throw new MediaException($"--frames starts at {Frames.Start}, but the frames of {source} are numbered 0 to {available - 1}.");
}

/// <summary>A frame size: both sides, or a width that keeps the aspect ratio.</summary>
internal readonly record struct FrameSize(int Width, int? Height)
{
    /// <summary>Reads <c>320x240</c> or <c>320</c>, and returns null for anything else.</summary>
    public static FrameSize? Parse(string text) => text.Split('x', 'X', '×').Select(FrameRange.Number).ToArray() switch
    {
        [{ } width] when FrameGeometry.IsWithinLimits(width, 1) => new FrameSize(width, null),
        [{ } width, { } height] when FrameGeometry.IsWithinLimits(width, height) => new FrameSize(width, height),
        _ => null,
    };
}

/// <summary>Every <paramref name="Step"/>th frame from <paramref name="Start"/>, counted from 0, up to but not including Stop.</summary>
/// <param name="Start">The first frame.</param>
/// <param name="Stop">The first frame past the range, or null to go on to the end.</param>
/// <param name="Step">The distance between frames.</param>
internal readonly record struct FrameRange(int Start, int? Stop, int Step)
{
    /// <summary>Reads <c>START:STOP</c> or <c>START:STOP:STEP</c>, where any part may be empty. Returns null for anything else.</summary>
    public static FrameRange? Parse(string text)
    {
        var parts = text.Split(':');
        if (parts.Length is not (2 or 3) || parts.Any(part => part.Length > 0 && Number(part) is null))
            return null;
        var range = new FrameRange(Number(parts[0]) ?? 0, Number(parts[1]), parts.Length == 3 ? Number(parts[2]) ?? 1 : 1);
        return range.Step < 1 || range.Stop <= range.Start ? null : range;
    }

    public int CountOf(long available) =>
        (int)Math.Clamp((Math.Min(available, Stop ?? long.MaxValue) - Start + Step - 1) / Step, 0, int.MaxValue);

    /// <summary>The number in the source of the frame that is taken at a position.</summary>
    public int SourceOf(int position) => Start + (position * Step);

    internal static int? Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
