namespace Falc.IO.Media;

/// <summary>Where a clip came from, and so the form that its results take.</summary>
internal enum ClipForm
{
    Video,
    Folder,
    Image,
    Array,
}

/// <summary>Frames as a matrix, with what is needed to write results in the form that they came in.</summary>
/// <param name="Data">
/// One frame a column, with values from 0 to 255 unless they came from an array. A single image lists its values in the same
/// order, but as height × (width · channels), since one column has no low-rank structure to find.
/// </param>
/// <param name="Shape">The size of a frame.</param>
/// <param name="Form">The kind of source.</param>
/// <param name="FrameNames">Each frame's file name, or its number in the source.</param>
internal sealed record Clip(Matrix Data, FrameShape Shape, ClipForm Form, IReadOnlyList<string> FrameNames)
{
    /// <summary>The extension that a result takes: the video's own, .png for one image, and none for a folder of images.</summary>
    public string Extension { get; init; } = "";

    /// <summary>Whether the source images have more than 8 bits a sample.</summary>
    public bool IsDeep { get; init; }

    /// <summary>How a video's results are to be played.</summary>
    public VideoTiming Timing { get; init; }

    /// <summary>What was detected or passed over.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What may make the result wrong.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>One line that says what was read.</summary>
    public string Description =>
        $"{FrameNames.Count} {(Shape.Channels == 1 ? "grey" : "colour")} {(FrameNames.Count == 1 ? "image" : "frames")} of {Shape.Size}";

    /// <summary>Whether a path is a folder, or has the extension of a video or an image.</summary>
    public static bool IsMedia(string path) =>
        Directory.Exists(path) || VideoContainer.Of(path) is not null || ImageFile.HasImageExtension(path);

    /// <summary>Reads a video, a folder of images or one image, if <paramref name="copies"/> matrices of its size fit in memory.</summary>
    public static Clip Read(string path, FrameSelection selection, double copies, CancellationToken cancellationToken = default)
    {
        if (Directory.Exists(path))
            return ImageSequence.ReadFolder(path, selection, copies, cancellationToken);
        if (VideoContainer.Of(path) is null)
            return ImageSequence.ReadImage(path, selection, copies, cancellationToken);
        var video = VideoReader.Read(path, selection, copies, cancellationToken);
        var isStill = video.FrameNames.Count == 1 && selection.Range is null && ImageFile.HasImageExtension(path);
        return isStill ? ImageSequence.ReadImage(path, selection, copies, cancellationToken) : video;
    }

    /// <summary>Applies a selection to the frames of a 3-D array. The matrix is shared when nothing about it changes.</summary>
    public static Clip FromArray(Matrix frames, FrameShape shape, FrameSelection selection, double copies)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(frames.Rows, shape.Length);
        var target = selection.ShapeFor(shape, colourByDefault: true);
        var count = selection.CountOf(frames.Columns, "the array");
        var unchanged = target == shape && count == frames.Columns;
        FrameBudget.Require(target, count, unchanged ? copies - 1 : copies);
        var data = unchanged ? frames : Matrix.Uninitialized(target.Length, count);
        for (var index = 0; index < count && !unchanged; index++)
            FrameScaler.Scale(frames.Column(selection.Frames.SourceOf(index)), shape, target, data.Column(index));
        return new Clip(data, target, ClipForm.Array, Numbered(selection.Frames, count));
    }

    internal static string[] Numbered(FrameRange range, int count) =>
        [.. Enumerable.Range(0, count).Select(i => $"frame {range.SourceOf(i)}")];
}
