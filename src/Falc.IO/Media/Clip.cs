namespace Falc.IO.Media;

/// <summary>All the frames of a clip as one matrix.</summary>
internal sealed record Clip : ClipStyle
{
    public Clip(Matrix data, ClipStyle style)
        : base(style) => Data = data;

    /// <summary>
    /// One frame a column, with values from 0 to 255 unless they are measured or an array's. A single image lists them in the same
    /// order, but as height × (width · channels), since one column has no low-rank structure to find.
    /// </summary>
    public Matrix Data { get; init; }

    /// <summary>What may make the result wrong.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string Description => Describe(FrameNames.Count);

    /// <summary>Whether a path is a folder, or has the extension of a video or an image.</summary>
    public static bool IsMedia(string path) =>
        Directory.Exists(path) || VideoContainer.Of(path) is not null || ImageFile.HasImageExtension(path);

    /// <summary>Reads a video, a folder, a stack or one image, if <paramref name="copies"/> matrices of its size fit in memory.</summary>
    /// <param name="path">The source.</param>
    /// <param name="selection">The frames to take.</param>
    /// <param name="copies">How many matrices of the clip's size the caller will hold.</param>
    /// <param name="announce">Is told first if that is much memory.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static Clip Read(
        string path, FrameSelection selection, double copies, Action<string>? announce = null,
            CancellationToken cancellationToken = default)
    {
        using var reader = FrameReader.OpenMedia(path, selection, cancellationToken);
        if (reader is null)
            return ImageSequence.ReadImage(path, selection, copies, cancellationToken);
        var clip = Collect(reader, copies, announce);
        cancellationToken.ThrowIfCancellationRequested();
        return clip;
    }

    /// <summary>Applies a selection to the frames of a 3-D array. The matrix is shared when nothing about it changes.</summary>
    public static Clip FromArray(Matrix frames, FrameShape shape, FrameSelection selection, double copies, Action<string>? announce = null)
    {
        using var reader = ArrayFrames.Of(frames, shape, selection);
        if (reader.Style.Shape != shape || reader.Count != frames.Columns)
            return Collect(reader, copies, announce);
        FrameBudget.Require(shape, frames.Columns, copies - 1, announce);
        return new Clip(frames, reader.Style) { FrameNames = [.. Enumerable.Range(0, frames.Columns).Select(reader.NameOf)] };
    }

    /// <summary>A video can hold more or fewer frames than it says.</summary>
    private static Clip Collect(FrameReader reader, double copies, Action<string>? announce)
    {
        var shape = reader.Style.Shape;
        FrameBudget.Require(shape, reader.Count!.Value, copies, announce);
        var frames = Matrix.Uninitialized(shape.Length, reader.Count.Value);
        var count = 0;
        var isDeep = false;
        for (; reader.MoveNext(); count++)
        {
            if (count == frames.Columns)
            {
                FrameBudget.Require(shape, count + 1, copies);
                frames = Resized(frames, Math.Min(count + 1 + (count / 4), Array.MaxLength / shape.Length));
            }

            reader.CopyTo(frames.Column(count));
            isDeep |= reader.IsDeep;
        }

        return new Clip(count == frames.Columns ? frames : Resized(frames, count), reader.Style)
        {
            FrameNames = [.. Enumerable.Range(0, count).Select(reader.NameOf)],
            IsDeep = isDeep,
            Warnings = reader.Damage is { } damage ? [damage] : [],
        };
    }

    private static Matrix Resized(Matrix frames, int count)
    {
        var resized = Matrix.Uninitialized(frames.Rows, count);
        frames.Values[..Math.Min(frames.Values.Length, resized.Values.Length)].CopyTo(resized.Values);
        return resized;
    }
}
