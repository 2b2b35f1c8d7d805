namespace Falc.IO.Media;

/// <summary>Encodes frames through ffmpeg, behind the caller.</summary>
internal sealed class VideoWriter : FrameWriter
{
    private readonly string _name;
    private readonly FrameShape _padded;
    private readonly bool _isMagnitude;
    private readonly FrameQueue _queue;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task<FfmpegRun> _encoder;

    public VideoWriter(string path, VideoEncoding encoding, FrameContent content)
        : base(encoding.Shape)
    {
        _name = Path.GetFileName(path);
        _padded = encoding.Padded;
        _isMagnitude = content == FrameContent.Difference;
        _queue = new FrameQueue(_padded.Length);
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
        var run = _encoder.GetAwaiter().GetResult();
        if (!run.Succeeded || run.Complaints.Any(line => line.Contains("Error", StringComparison.Ordinal)))
            throw Failure();
    }

    public override void Dispose()
    {
        _stop.Cancel();
        _queue.End();
        _encoder.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
        _queue.Dispose();
        _stop.Dispose();
    }

    private IOException Failure() => new($"{_name} could not be written: {_encoder.GetAwaiter().GetResult().Reason}.");

    private FfmpegRun Encode(string[] arguments)
    {
        try
        {
            return Ffmpeg.Write(arguments, Feed, _stop.Token);
        }
        finally
        {
            _queue.GiveUp();
        }

        void Feed(Stream input)
        {
            while (_queue.Receive() is { } frame)
            {
                input.Write(frame);
                _queue.Return(frame);
            }
        }
    }
}
