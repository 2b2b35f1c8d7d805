namespace Falc.IO.Media;

/// <summary>Encodes frames through ffmpeg, behind the caller.</summary>
internal sealed class VideoWriter : FrameWriter
{
    /// <summary>The grace of an interrupted encoder grows with the frames, as it holds dozens of them back until the end.</summary>
    private const double GraceSeconds = 5;
    private const double GraceSecondsPerPixel = 1e-5;
    private readonly string _path;
    private readonly FrameShape _padded;
    private readonly bool _isMagnitude;
    private readonly FrameQueue _queue;
    private readonly StallWatch _watch;
    private readonly Task<string?> _encoder;

    public VideoWriter(string path, VideoEncoding encoding, FrameContent content)
        : base(encoding.Shape)
    {
        _path = path;
        _padded = encoding.Padded;
        _isMagnitude = content == FrameContent.Difference;
        _queue = new FrameQueue(_padded.Length);
        _watch = new StallWatch(TimeSpan.FromSeconds(GraceSeconds + (GraceSecondsPerPixel * _padded.Pixels)), encoding.Interruption);
        _encoder = Task.Factory.StartNew(
            () => Encode(encoding.Arguments(path)), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Repeats the last row or column where a side must be even.</summary>
    public override void Write<T>(ReadOnlySpan<T> pixels)
    {
        var frame = _queue.Rent() ?? throw Failure();
        var stride = Shape.Width * Shape.Channels;
        for (var y = 0; y < _padded.Height; y++)
        {
            var row = frame.AsSpan(y * _padded.Width * Shape.Channels, _padded.Width * Shape.Channels);
            PixelOrder.ToBytes(pixels.Slice(Math.Min(y, Shape.Height - 1) * stride, stride), _isMagnitude, row);
            row[(stride - Shape.Channels)..stride].CopyTo(row[^Shape.Channels..]);
        }

        _queue.Send(frame);
    }

    public override void Finish()
    {
        _queue.End();
        if (_encoder.GetAwaiter().GetResult() is not null)
            throw Failure();
    }

    public override void Dispose()
    {
        _watch.GiveUp();
        _queue.End();
        _encoder.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
        _queue.Dispose();
        _watch.Dispose();
    }

    private IOException Failure() => new($"{Path.GetFileName(_path)} could not be written: {_encoder.GetAwaiter().GetResult()}.");

    /// <summary>Returns what went wrong, or null.</summary>
    private string? Encode(string[] arguments)
    {
        try
        {
            var run = Ffmpeg.Write(arguments, Feed, _watch.Stalled);
            if (!run.Succeeded || run.Complaints.Any(line => line.Contains("Error", StringComparison.Ordinal)))
                return run.Reason;
            return new FileInfo(_path) is { Exists: true, Length: > 0 } ? null : "ffmpeg reported success, but wrote nothing";
        }
        catch (OperationCanceledException)
        {
            return "ffmpeg did not respond after the interruption, and was killed";
        }
        finally
        {
            _queue.GiveUp();
        }

        void Feed(Stream input)
        {
            while (_queue.Receive() is { } frame)
            {
                _watch.BeginWait();
                input.Write(frame);
                _watch.EndWait();
                _queue.Return(frame);
            }

            // What remains is the wait for ffmpeg to end.
            _watch.BeginWait();
        }
    }
}
