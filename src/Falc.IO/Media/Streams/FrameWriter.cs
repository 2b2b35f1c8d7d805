using System.Numerics;

namespace Falc.IO.Media;

/// <summary>What a run of frames shows, which decides how it is stored.</summary>
internal enum FrameContent
{
    /// <summary>A picture, clamped to 0 to 255 where the format needs that.</summary>
    Picture,

    /// <summary>Differences, which a picture shows by their size: black where there is none.</summary>
    Difference,

    /// <summary>One channel of 0 and 255, stored without loss. An array has 0 and 1.</summary>
    Mask,
}

/// <summary>Takes frames one at a time. Disposing of it before <see cref="Finish"/> abandons the result.</summary>
internal abstract class FrameWriter(FrameShape shape) : IDisposable
{
    private double[]? _pixels;

    protected FrameShape Shape => shape;

    /// <summary>Takes a frame row by row.</summary>
    public abstract void Write<T>(ReadOnlySpan<T> pixels)
        where T : unmanaged, INumberBase<T>;

    /// <summary>Takes the frames that a matrix lists one after another.</summary>
    public void Write(Matrix frames)
    {
        _pixels ??= new double[shape.Length];
        for (var start = 0; start < frames.Values.Length; start += _pixels.Length)
        {
            PixelOrder.ToPixels<double>(frames.Values.Slice(start, _pixels.Length), shape, _pixels);
            Write<double>(_pixels);
        }
    }

    /// <summary>Waits until all is written, and throws if anything was not.</summary>
    public abstract void Finish();

    public abstract void Dispose();
}
