namespace Falc.IO.Media;

/// <summary>Writes the parts of a clip as a video, a folder of PNGs or one PNG, like its source.</summary>
internal sealed class ClipWriter
{
    private readonly Clip _clip;
    private readonly VideoWriter? _video;

    private ClipWriter(Clip clip, VideoWriter? video)
    {
        _clip = clip;
        _video = video;
    }

    /// <summary>Makes sure that the results can be encoded. Call it before the solve.</summary>
    public static ClipWriter Prepare(Clip clip, CancellationToken cancellationToken = default) => clip.Form switch
    {
        ClipForm.Array => throw new ArgumentException("The results of an array are written as arrays.", nameof(clip)),
        ClipForm.Video => new(clip, VideoWriter.Prepare(VideoContainer.Of(clip.Extension)!, clip.Shape, clip.Timing, cancellationToken)),
        _ => new(clip, null),
    };

    /// <summary>Writes the low-rank part, clamped to 0 to 255. The path's own extension plays no part.</summary>
    public void WriteBackground(string path, Matrix lowRank, CancellationToken cancellationToken = default) =>
        Write(path, lowRank, value => value, cancellationToken);

    /// <summary>Writes the magnitude of the sparse part: black where the background explains the frame.</summary>
    public void WriteForeground(string path, Matrix sparse, CancellationToken cancellationToken = default) =>
        Write(path, sparse, Math.Abs, cancellationToken);

    private void Write(string path, Matrix part, Func<double, double> tone, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(part.Rows, _clip.Data.Rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(part.Columns, _clip.Data.Columns);
        if (_video is not null)
        {
            _video.Write(path, part, tone, cancellationToken);
            return;
        }

        string[] paths = _clip.Form == ClipForm.Image ? [path] : PathsIn(Directory.CreateDirectory(path).FullName);
        var frame = new double[_clip.Shape.Length];
        for (var index = 0; index < paths.Length; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var values = part.Values.Slice(index * frame.Length, frame.Length);
            for (var i = 0; i < frame.Length; i++)
                frame[i] = tone(values[i]);
            File.WriteAllBytes(paths[index], PngWriter.Encode(frame, _clip.Shape, _clip.IsDeep));
        }
    }

    /// <summary>The source names with .png for their extension, or after it when two of them differ in nothing else.</summary>
    private string[] PathsIn(string folder)
    {
        var stems = _clip.FrameNames.Select(Path.GetFileNameWithoutExtension).ToArray();
        var distinct = stems.Distinct(StringComparer.OrdinalIgnoreCase).Count() == stems.Length;
        return [.. _clip.FrameNames.Select((name, index) => Path.Join(folder, (distinct ? stems[index] : name) + ".png"))];
    }
}
