using System.Threading.Channels;
using Falc.IO.Storage;

namespace Falc.IO.Media;

/// <summary>A video for ffprobe and then ffmpeg to read: a file, or a live stream, whose start is kept for the second reader.</summary>
internal sealed class VideoInput(string name)
{
    private const int MostChunks = 64;

    /// <summary>Raw streams of pictures have no extension to go by.</summary>
    private const string LiveDemuxers = ",nut,mjpeg,mpjpeg,jpeg_pipe,png_pipe,pgm_pipe,ppm_pipe,bmp_pipe";
    private readonly Channel<byte[]>? _chunks;
    private readonly List<byte[]> _start = [];

    public VideoInput(string name, Stream live)
        : this(name)
    {
        _chunks = Channel.CreateBounded<byte[]>(MostChunks);

        // A read from a silent stream cannot be cancelled, so it must not keep the process alive.
        new Thread(() => Pump(live)) { IsBackground = true }.Start();
    }

    public string Name => name;

    public bool IsLive => _chunks is not null;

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

    private void Pump(Stream live)
    {
        try
        {
            foreach (var chunk in Source.Chunks(live))
                _chunks!.Writer.WriteAsync(chunk.ToArray()).AsTask().Wait();
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // The stream ends here, and ffmpeg says so if that is in the middle of a frame.
        }

        _chunks!.Writer.Complete();
    }
}
