using System.Threading.Channels;
using Falc.IO.Storage;

namespace Falc.IO.Media;

/// <summary>A video for ffprobe and then ffmpeg to read: a file, or a live stream, whose start is kept for the second reader.</summary>
internal sealed class VideoInput(string name)
{
    private const int MostChunks = 64;

    /// <summary>Raw streams of pictures have no extension to go by.</summary>
    private const string LiveDemuxers = ",nut,mjpeg,mpjpeg,jpeg_pipe,png_pipe,pgm_pipe,ppm_pipe,bmp_pipe";

    /// <summary>A timer cannot wait for much more than a month at once.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(30);
    private readonly Channel<byte[]>? _chunks;
    private readonly List<byte[]> _start = [];
    private readonly Lock _ending = new();
    private bool _ranOutOfTime;
    private volatile string? _failure;

    /// <summary>At the time limit the stream counts as ended, so that its readers give what they hold even if it is silent.</summary>
    public VideoInput(string name, Stream live, TimeSpan? timeLimit = null)
        : this(name)
    {
        _chunks = Channel.CreateBounded<byte[]>(MostChunks);

        // A read from a silent stream cannot be cancelled, so it must not keep the process alive.
        new Thread(() => Pump(live)) { IsBackground = true }.Start();
        if (timeLimit is { } limit)
            _ = EndAfter(limit);
    }

    public string Name => name;

    public bool IsLive => _chunks is not null;

    /// <summary>Whether the time limit came before the stream's own end.</summary>
    public bool RanOutOfTime
    {
        get
        {
            lock (_ending)
                return _ranOutOfTime;
        }
    }

    /// <summary>The arguments that open it.</summary>
    public string[] Arguments => IsLive
        ? ["-format_whitelist", VideoContainer.Demuxers + LiveDemuxers, "-protocol_whitelist", "pipe", "-i", "pipe:0"]
        : ["-format_whitelist", VideoContainer.Demuxers, .. Ffmpeg.Input(name)];

    /// <summary>What writes a live stream to a reader's standard input, from its start and until the token stops it.</summary>
    public Action<Stream, CancellationToken>? Feed(bool isLastReader) => _chunks is null ? null : (input, stop) =>
    {
        _start.ForEach(chunk => input.Write(chunk));
        foreach (var chunk in _chunks.Reader.ReadAllAsync(stop).ToBlockingEnumerable(stop))
        {
            if (!isLastReader)
                _start.Add(chunk);
            input.Write(chunk);
            input.Flush();
        }
    };

    /// <summary>The error for an input that gives no frames, with what is known about the stream itself.</summary>
    public MatrixFormatException Unreadable(string reason) => VideoProbe.Unreadable(name, _failure ?? (StartsAsMp4()
        ? $"{reason}. An MP4 or MOV file usually needs seeking, which a pipe does not allow. Give its path, or pipe Matroska or MPEG-TS"
        : reason));

    /// <summary>The type of the first box follows its length.</summary>
    private bool StartsAsMp4() => _start is [[_, _, _, _, (byte)'f', (byte)'t', (byte)'y', (byte)'p', ..], ..];

    private async Task EndAfter(TimeSpan limit)
    {
        for (var left = limit; left > TimeSpan.Zero; left -= LongestWait)
            await Task.Delay(left < LongestWait ? left : LongestWait).ConfigureAwait(false);
        lock (_ending)
            _ranOutOfTime = _chunks!.Writer.TryComplete();
    }

    private void Pump(Stream live)
    {
        try
        {
            foreach (var chunk in Source.Chunks(live))
                _chunks!.Writer.WriteAsync(chunk.ToArray()).AsTask().GetAwaiter().GetResult();
        }
        catch (ChannelClosedException)
        {
            // The time limit has ended the stream.
        }
        catch (Exception error)
            when (error is IOException or ObjectDisposedException or UnauthorizedAccessException or NotSupportedException)
        {
            // The stream ends here, and ffmpeg says so if that is in the middle of a frame.
            _failure = error is IOException ? error.Message.TrimEnd('.') : "it is not open for reading";
        }

        _chunks!.Writer.TryComplete();
    }
}
