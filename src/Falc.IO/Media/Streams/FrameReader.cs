namespace Falc.IO.Media;

/// <summary>The chosen frames of a clip, one at a time.</summary>
/// <param name="style">Their size and form.</param>
/// <param name="range">Which of the source's frames they are.</param>
/// <param name="count">How many the source promises; null for a live stream.</param>
internal abstract class FrameReader(ClipStyle style, FrameRange range, int? count) : IDisposable
{
    private double[]? _column;

    public ClipStyle Style => style;

    public int? Count => count;

    /// <summary>Whether this frame has more than 8 bits a sample.</summary>
    public virtual bool IsDeep => style.IsDeep;

    /// <summary>What is known so far to be wrong with the source.</summary>
    public virtual string? Damage => null;

    /// <summary>A video, a folder of images or a stack of pages. Null for a single image.</summary>
    public static FrameReader? OpenMedia(string path, FrameSelection selection, CancellationToken cancellationToken)
    {
        if (Directory.Exists(path))
            return ImageSequence.OpenFolder(path, selection, cancellationToken);
        if (VideoContainer.Of(path) is null)
            return ImageSequence.OpenStack(path, selection, cancellationToken);
        var input = new VideoInput(path);
        var probe = VideoProbe.Of(input, cancellationToken);
        var isStill = probe.Frames == 1 && selection.Range is null && ImageFile.HasImageExtension(path);
        return isStill ? null : new VideoReader(input, probe, selection, cancellationToken);
    }

    /// <summary>False at the end, and once the reading is cancelled.</summary>
    public abstract bool MoveNext();

    /// <summary>Gives the frame as a column of a matrix.</summary>
    public abstract void CopyTo(Span<double> column);

    /// <summary>Gives the frame row by row.</summary>
    public virtual void CopyPixelsTo(Span<byte> pixels) => PixelOrder.ToPixels(Column(), style.Shape, pixels);

    /// <inheritdoc cref="CopyPixelsTo(Span{byte})"/>
    public void CopyPixelsTo(Span<float> pixels) => PixelOrder.ToPixels(Column(), style.Shape, pixels);

    /// <summary>The number in the source of the frame that is read at a position.</summary>
    public long NumberOf(long position) => range.Start + (position * range.Step);

    /// <summary>When that frame shows in a video.</summary>
    public double? SecondsOf(long position) => style.Form == ClipForm.Video ? NumberOf(position) / (style.Timing.Rate * range.Step) : null;

    public string NameOf(int position) => style.FrameNames.Count > 0 ? style.FrameNames[position] : $"frame {NumberOf(position)}";

    public abstract void Dispose();

    private double[] Column()
    {
        CopyTo(_column ??= new double[style.Shape.Length]);
        return _column;
    }
}
