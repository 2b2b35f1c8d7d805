using System.Globalization;

namespace Falc.IO.Media;

/// <summary>Decodes a video through ffmpeg: upright, and each stored frame once.</summary>
internal static class VideoReader
{
    public static Clip Read(string path, FrameSelection selection, double copies, CancellationToken cancellationToken)
    {
        var probe = VideoProbe.Of(path, cancellationToken);
        var shape = selection.ShapeFor(probe.Shape, colourByDefault: false);
        var range = selection.Frames;
        var expected = selection.CountOf(probe.Frames, path);
        FrameBudget.Require(shape, expected, copies);

        var frames = new List<byte[]>();
        var run = Ffmpeg.Read("ffmpeg", Arguments(path, probe, shape, range), Collect, cancellationToken);
        if (!run.Succeeded || frames.Count == 0)
            throw VideoProbe.Unreadable(path, run.Complaints.Count > 0 ? run.Reason : "no frame in the range could be decoded");

        var timing = probe.Timing with { Rate = probe.Timing.Rate / range.Step };
        var notes = new List<string>();
        if (probe.HasVariableRate)
            notes.Add(string.Create(CultureInfo.InvariantCulture, $"The frame rate varies; results play at {timing.Rate:0.##} a second."));
        return new Clip(ToMatrix(frames, shape), shape, ClipForm.Video, Clip.Numbered(range, frames.Count))
        {
            Extension = Path.GetExtension(path).ToLowerInvariant(),
            Timing = timing,
            Notes = notes,
            Warnings = run.Complaints.Count == 0
                ? []
                : [$"{path} is damaged or cut short, and {frames.Count} frames were read: {run.Reason}."],
        };

        void Collect(Stream output)
        {
            while (true)
            {
                var frame = new byte[shape.Length];
                if (output.ReadAtLeast(frame, frame.Length, throwOnEndOfStream: false) < frame.Length)
                    return;
                frames.Add(frame);
                if (frames.Count > expected)
                    FrameBudget.Require(shape, frames.Count, copies);
            }
        }
    }

    private static string[] Arguments(string path, VideoProbe probe, FrameShape shape, FrameRange range)
    {
        // New, evenly spaced timestamps keep the muxer from complaining about those of the source.
        var filter = $"select='gte(n,{range.Start})*not(mod(n-{range.Start},{range.Step}))',setpts=N/TB," +
            $"scale={shape.Width}:{shape.Height}:flags=area+accurate_rnd+full_chroma_int";
        return
        [
            "-nostdin", "-reinit_filter", "0", .. VideoProbe.Input(path), "-map", "0:V:0", "-vf", filter,
            probe.SyncOption, "passthrough", "-enc_time_base", "1:1", "-frames:v", $"{range.CountOf(int.MaxValue)}",
            "-pix_fmt", shape.Channels == 1 ? "gray" : "rgb24", "-f", "rawvideo", "pipe:1",
        ];
    }

    private static Matrix ToMatrix(List<byte[]> frames, FrameShape shape)
    {
        var matrix = Matrix.Uninitialized(shape.Length, frames.Count);
        var stride = shape.Width * shape.Channels;
        for (var index = 0; index < frames.Count; index++)
        {
            var frame = frames[index];
            for (var offset = 0; offset < stride; offset++)
            {
                var column = matrix.Column(index).Slice(shape.IndexOf(offset / shape.Channels, 0, offset % shape.Channels), shape.Height);
                for (var y = 0; y < column.Length; y++)
                    column[y] = frame[(y * stride) + offset];
            }
        }

        return matrix;
    }
}
