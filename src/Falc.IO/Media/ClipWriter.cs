namespace Falc.IO.Media;

/// <summary>Writes the parts of a clip as a video, a folder of images, a TIFF stack or one image, like its source.</summary>
internal sealed class ClipWriter
{
    private readonly ClipStyle _style;
    private readonly VideoEncoding? _video;

    private ClipWriter(ClipStyle style, VideoEncoding? video)
    {
        _style = style;
        _video = video;
    }

    /// <summary>Makes sure that the results can be encoded. Call it before the solve.</summary>
    public static ClipWriter Prepare(ClipStyle style, CancellationToken cancellationToken = default) => style.Form switch
    {
        ClipForm.Array => throw new ArgumentException("The results of an array are written as arrays.", nameof(style)),
        ClipForm.Video => new(style, VideoEncoding.Find(VideoContainer.Of(style.Extension)!, style.Shape, style.Timing, cancellationToken)),
        _ => new(style, null),
    };

    /// <summary>A video's mask has a container of its own, as most of the others allow no encoder without loss.</summary>
    public string ExtensionFor(FrameContent content) => _video is not null && content == FrameContent.Mask ? ".mkv" : _style.Extension;

    /// <summary>The path's own extension plays no part.</summary>
    public FrameWriter Open(string path, FrameContent content)
    {
        var isMask = content == FrameContent.Mask;
        var shape = isMask ? _style.Shape with { Channels = 1 } : _style.Shape;
        if (_video is not null)
            return new VideoWriter(path, isMask ? _video.ForMask() : _video, content);
        var (isDeep, isFloat) = (_style.IsDeep && !isMask, _style.IsMeasured && !isMask);
        var paths = _style.Form == ClipForm.Folder
            ? PathsIn(Directory.CreateDirectory(path).FullName, isFloat ? ".tif" : ".png")
            : [.. _style.FrameNames.Select(_ => path)];
        return isFloat || _style.Extension == ".tif"
            ? new TiffWriter(paths, shape, content, isFloat ? sizeof(float) : isDeep ? sizeof(ushort) : sizeof(byte))
            : new ImageWriter(paths, shape, content, isDeep);
    }

    /// <summary>Writes the low-rank part.</summary>
    public void WriteBackground(string path, Matrix lowRank) => Write(path, lowRank, FrameContent.Picture);

    /// <summary>Writes the sparse part.</summary>
    public void WriteForeground(string path, Matrix sparse) => Write(path, sparse, FrameContent.Difference);

    private void Write(string path, Matrix part, FrameContent content)
    {
        using var writer = Open(path, content);
        writer.Write(part);
        writer.Finish();
    }

    /// <summary>The source names with a new extension, which follows their own when two of them differ in nothing else.</summary>
    private string[] PathsIn(string folder, string extension)
    {
        var stems = _style.FrameNames.Select(Path.GetFileNameWithoutExtension).ToArray();
        var distinct = stems.Distinct(StringComparer.OrdinalIgnoreCase).Count() == stems.Length;
        return [.. _style.FrameNames.Select((name, index) => Path.Join(folder, (distinct ? stems[index] : name) + extension))];
    }
}
