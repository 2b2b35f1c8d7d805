using Falc.IO;
using Falc.IO.Media;

namespace Falc.Cli.Solving;

/// <summary>Frames that are read one at a time, and the writers that give results the same form.</summary>
internal sealed class FrameInput : IDisposable
{
    private readonly MatrixData? _array;
    private readonly int _axes;
    private readonly ClipWriter? _media;
    private readonly List<FrameWriter> _writers = [];

    private FrameInput(FrameReader reader, int axes, MatrixData? array = null, ClipWriter? media = null)
    {
        Reader = reader;
        _axes = axes;
        _array = array;
        _media = media;
    }

    public FrameReader Reader { get; }

    public bool IsArray => _media is null;

    public MatrixFormat OutputFormat => _array?.OutputFormat ?? MatrixFormat.Npy;

    private bool ChannelsFirst { get; init; }

    /// <summary>A video, a stack or a folder of images. Null for anything else, and for one that is not wanted as a stream.</summary>
    public static FrameInput? OpenMedia(Job job, string path, FrameSelection selection, Predicate<FrameReader>? isWanted = null)
    {
        var reader = Clip.IsMedia(path) ? FrameReader.OpenMedia(path, selection, job.Cancellation) : null;
        if (reader is not null && (isWanted is null || isWanted(reader)))
            return OfMedia(job, path, reader);
        reader?.Dispose();
        return null;
    }

    public static FrameInput OpenStream(Job job, VideoInput input, FrameSelection selection) =>
        OfMedia(job, input.Name, new VideoReader(input, VideoProbe.Of(input, job.Cancellation), selection, job.Cancellation));

    /// <summary>An array of frames, or a plain matrix with a frame of the given size in each column.</summary>
    public static FrameInput OpenArray(Job job, string path, ReadOptions options, FrameSelection selection, FrameSize? size)
    {
        if (size is null && ArrayFrames.TryOpen(path, options, selection) is var (frames, axes, channelsFirst))
        {
            job.Note(path, frames.Style.Describe(frames.Count) + ", along the first axis (--frame-axis)");
            return new FrameInput(frames, frames.Style.Shape.Channels == 1 && selection.Colour == false ? 3 : axes)
            {
                ChannelsFirst = channelsFirst,
            };
        }

        var data = job.Read(path, options, allowGaps: true);
        if (data.Frames is not null && size is not null)
            throw new UsageException($"{path} has frames of {data.Frames.Size} already, so leave out --frame-size.");
        var shape = data.Frames ?? ShapeOfColumns(path, data.Rows, size);
        var reader = ArrayFrames.Of(data.ToDense(), shape, selection);
        return new FrameInput(reader, reader.Style.Shape.Channels == shape.Channels ? data.Axes : 3, data)
        {
            ChannelsFirst = data.ChannelsFirst,
        };
    }

    /// <summary>A video or a folder of images, like the input.</summary>
    public FrameWriter Pictures(Outputs outputs, string name, FrameContent content) =>
        Keep(_media!.Open(outputs.PathFor(name + _media.ExtensionFor(content)), content));

    /// <summary>The exact values, in the format of the results.</summary>
    public FrameWriter Values(Outputs outputs, string name, FrameContent content)
    {
        var shape = content == FrameContent.Mask ? Reader.Style.Shape with { Channels = 1 } : Reader.Style.Shape;
        var axes = shape == Reader.Style.Shape ? _axes : Math.Min(3, _axes);
        if (outputs.Format == MatrixFormat.Npy && axes > 2 && _array?.FrameAxis != FrameAxis.Last)
            return Keep(new NpyFrameWriter(outputs.PathFor(name + ".npy"), shape, hasChannelAxis: axes == 4, ChannelsFirst));
        return Keep(new MatrixFrameWriter(shape, content, values => outputs.Add(name, (_array?.Unlabelled(values) ?? new(values)) with
        {
            Frames = axes > 2 ? shape : null,
            FrameAxis = _array?.FrameAxis,
            ChannelsFirst = ChannelsFirst,
            Axes = axes,
        })));
    }

    public void FinishWriting() => _writers.ForEach(writer => writer.Finish());

    public void Dispose()
    {
        Reader.Dispose();
        _writers.ForEach(writer => writer.Dispose());
    }

    private static FrameInput OfMedia(Job job, string name, FrameReader reader)
    {
        var style = reader.Style;
        job.Note(name, [style.Describe(reader.Count), .. style.Notes]);
        return new FrameInput(reader, style.Shape.Channels == 1 ? 3 : 4, media: ClipWriter.Prepare(style, job.Cancellation));
    }

    private static FrameShape ShapeOfColumns(string path, int rows, FrameSize? size)
    {
        if (size is not { Width: var width })
            throw new UsageException($"{path} is a plain matrix. If each column is a frame, give their size with --frame-size WxH.");
        var height = size.Value.Height ?? Math.Max(1, rows / width);
        return rows % (width * height) == 0 && rows / (width * height) is 1 or 3
            ? new FrameShape(height, width, rows / (width * height))
            : throw new UsageException($"{path} has {rows} rows, which is not a grey or colour frame of {width}×{height} (--frame-size).");
    }

    private FrameWriter Keep(FrameWriter writer)
    {
        _writers.Add(writer);
        return writer;
    }
}
