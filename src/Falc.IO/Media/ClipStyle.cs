namespace Falc.IO.Media;

/// <summary>Where a clip came from, and so the form that its results take.</summary>
internal enum ClipForm
{
    Video,
    Folder,
    Image,
    Stack,
    Array,
}

/// <summary>What is needed to write results in the form that the frames came in.</summary>
/// <param name="Shape">The size of a frame.</param>
/// <param name="Form">The kind of source.</param>
internal record ClipStyle(FrameShape Shape, ClipForm Form)
{
    /// <summary>Each frame's file name, or its number in the source. Empty while frames without names are still being read.</summary>
    public IReadOnlyList<string> FrameNames { get; init; } = [];

    /// <summary>The extension that a result takes: the video's own, .png or .tif for one file, and none for a folder.</summary>
    public string Extension { get; init; } = "";

    /// <summary>Whether the source has more than 8 bits a sample.</summary>
    public bool IsDeep { get; init; }

    /// <summary>Whether the values are measured ones that keep their own scale, and not brightnesses from 0 to 255.</summary>
    public bool IsMeasured { get; init; }

    /// <summary>How a video's results are to be played.</summary>
    public VideoTiming Timing { get; init; }

    /// <summary>What was detected or passed over.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>One line that says what is read.</summary>
    public string Describe(int? count) =>
        $"{count} {(Shape.Channels == 1 ? "grey" : "colour")} {(count == 1 ? "image" : "frames")} of {Shape.Size}".TrimStart();
}
