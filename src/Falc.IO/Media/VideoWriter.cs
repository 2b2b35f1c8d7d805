using System.Globalization;

namespace Falc.IO.Media;

/// <summary>Encodes frames through ffmpeg, with an encoder that has been seen to work for their size and rate.</summary>
internal sealed class VideoWriter
{
    private readonly string _muxer;
    private readonly VideoEncoder _encoder;
    private readonly FrameShape _shape;
    private readonly FrameShape _padded;
    private readonly VideoTiming _timing;

    private VideoWriter(string muxer, VideoEncoder encoder, FrameShape shape, VideoTiming timing)
    {
        _muxer = muxer;
        _encoder = encoder;
        _shape = shape;
        _timing = timing;
        _padded = encoder.NeedsEvenSides ? shape with { Width = (shape.Width + 1) & ~1, Height = (shape.Height + 1) & ~1 } : shape;
    }

    /// <summary>Tries the container's encoders on one black frame, and keeps the first that works.</summary>
    public static VideoWriter Prepare(VideoContainer container, FrameShape shape, VideoTiming timing, CancellationToken cancellationToken)
    {
        var trial = Path.GetTempFileName();
        try
        {
            var reasons = new List<string>();
            foreach (var encoder in container.Encoders)
            {
                var writer = new VideoWriter(container.Muxer, encoder, shape, timing);
                var run = Ffmpeg.Write(writer.Arguments(trial), input => input.Write(new byte[writer._padded.Length]), cancellationToken);
                if (run.Succeeded)
                    return writer;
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

    /// <summary>Writes the frames in <paramref name="frames"/>, each value passed through <paramref name="tone"/> and clamped.</summary>
    public void Write(string path, Matrix frames, Func<double, double> tone, CancellationToken cancellationToken)
    {
        var run = Ffmpeg.Write(Arguments(path), Feed, cancellationToken);
        if (!run.Succeeded || run.Complaints.Any(line => line.Contains("Error", StringComparison.Ordinal)))
            throw new IOException($"{path} could not be written: {run.Reason}.");

        void Feed(Stream input)
        {
            var pixels = new byte[_padded.Length];
            for (var index = 0; index < frames.Columns; index++)
            {
                Interleave(frames.Column(index), tone, pixels);
                input.Write(pixels);
            }
        }
    }

    /// <summary>Lists a frame row by row, and repeats its last row or column where a side must be even.</summary>
    private void Interleave(ReadOnlySpan<double> frame, Func<double, double> tone, Span<byte> pixels)
    {
        var at = 0;
        for (var y = 0; y < _padded.Height; y++)
        {
            for (var x = 0; x < _padded.Width; x++)
            {
                var first = _shape.IndexOf(Math.Min(x, _shape.Width - 1), Math.Min(y, _shape.Height - 1), 0);
                for (var channel = 0; channel < _shape.Channels; channel++)
                    pixels[at++] = PngWriter.ToByte(tone(frame[first + (channel * _shape.Pixels)]));
            }
        }
    }

    private string[] Arguments(string path) =>
    [
        "-y", "-f", "rawvideo", "-pix_fmt", _shape.Channels == 1 ? "gray" : "rgb24", "-video_size", $"{_padded.Width}x{_padded.Height}",
        "-framerate", _timing.Rate.ToString("R", CultureInfo.InvariantCulture), "-i", "pipe:0",
        "-vf", string.Create(CultureInfo.InvariantCulture, $"setsar={_timing.PixelAspect:R},{_encoder.Filter}"),
        "-sws_flags", "bicubic+accurate_rnd", "-c:v", _encoder.Name, .. _encoder.Options, "-f", _muxer, Ffmpeg.Url(path),
    ];
}
