using System.Globalization;

namespace Falc.IO.Media;

/// <summary>An encoder that has been seen to work for frames of some size and rate.</summary>
internal sealed record VideoEncoding(string Muxer, VideoEncoder Encoder, FrameShape Shape, VideoTiming Timing)
{
    /// <summary>Once this is cancelled, an encoder that has stalled is killed. One that works is left to finish its file.</summary>
    public CancellationToken Interruption { get; init; }

    /// <summary>The size that the encoder is given.</summary>
    public FrameShape Padded =>
        Encoder.NeedsEvenSides ? Shape with { Width = (Shape.Width + 1) & ~1, Height = (Shape.Height + 1) & ~1 } : Shape;

    /// <summary>Tries the container's encoders on one black frame, and keeps the first that works.</summary>
    public static VideoEncoding Find(VideoContainer container, FrameShape shape, VideoTiming timing, CancellationToken cancellationToken)
    {
        var trial = Path.GetTempFileName();
        try
        {
            var reasons = new List<string>();
            foreach (var encoder in container.Encoders)
            {
                var encoding = new VideoEncoding(container.Muxer, encoder, shape, timing) { Interruption = cancellationToken };
                var run = Ffmpeg.Write(
                    encoding.Arguments(trial), input => input.Write(new byte[encoding.Padded.Length]), cancellationToken);
                if (run.Succeeded)
                    return encoding;
                reasons.Add($"for {encoder.Name}, {run.Reason}");
            }

            throw new MediaException(
                $"This ffmpeg cannot write {container.Muxer} video of {shape.Size}: {string.Join("; ", reasons)}. " +
                "Install a full build of ffmpeg, or give the frames as a folder of images.");
        }
        finally
        {
            File.Delete(trial);
        }
    }

    /// <summary>The same timing for grey frames that must keep every value.</summary>
    public VideoEncoding ForMask() =>
        this with { Muxer = "matroska", Encoder = VideoContainer.Lossless, Shape = Shape with { Channels = 1 } };

    public string[] Arguments(string path) =>
    [
        "-y", "-f", "rawvideo", "-pix_fmt", Shape.Channels == 1 ? "gray" : "rgb24", "-video_size", $"{Padded.Width}x{Padded.Height}",
        "-framerate", Timing.Rate.ToString("R", CultureInfo.InvariantCulture), "-i", "pipe:0",
        "-vf", string.Create(CultureInfo.InvariantCulture, $"setsar={Timing.PixelAspect:R},{Encoder.Filter}"),
        "-sws_flags", "bicubic+accurate_rnd", "-c:v", Encoder.Name, .. Encoder.Options, "-f", Muxer, Ffmpeg.Url(path),
    ];
}
