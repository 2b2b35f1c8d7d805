using System.Globalization;
using Falc.IO.Text;

namespace Falc.IO.Media;

/// <summary>Decodes a video through ffmpeg, ahead of the caller: upright, and each stored frame once.</summary>
internal sealed class VideoReader : FrameReader
{
    private readonly VideoInput _input;
    private readonly string[] _arguments;
    private readonly CancellationTokenSource _stop;
    private FrameQueue? _queue;
    private Task<FfmpegRun>? _decoder;
    private byte[]? _frame;
    private long _read;
    private volatile FfmpegRun? _complaint;

    public VideoReader(VideoInput input, VideoProbe probe, FrameSelection selection, CancellationToken cancellationToken)
        : base(StyleOf(input, probe, selection), selection.Frames, probe.Frames is { } frames
            ? selection.CountOf(frames, input.Name)
            : null)
    {
        _input = input;
        _arguments = Arguments(probe, selection.Frames);
        _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
    }

    /// <summary>Whether a decoder that fails after some frames counts as <see cref="Damage"/>. Otherwise it is an error.</summary>
    public bool OutlivesDecoder { get; set; }

    public override string? Damage => _complaint switch
    {
        null => null,
        { ExitCode: 0 } run => $"{_input.Name} is damaged or cut short, and gave {LayoutNotes.Count(_read, "frame")}: {run.Reason}.",
        var run => $"The decoding of {_input.Name} broke off after {LayoutNotes.Count(_read, "frame")}: {run.Reason}.",
    };

    public override bool MoveNext()
    {
        var queue = _queue ??= new FrameQueue(Style.Shape.Length);
        _decoder ??= Task.Factory.StartNew(() => Decode(queue), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (_frame is not null)
            queue.Return(_frame);
        _frame = _stop.IsCancellationRequested ? null : queue.Receive();
        _read += _frame is null ? 0 : 1;
        if (_frame is not null || _stop.IsCancellationRequested)
            return _frame is not null;

        var run = _decoder.GetAwaiter().GetResult();
        if (_read == 0 || !(run.Succeeded || OutlivesDecoder))
            throw _input.Unreadable(run.Succeeded && _complaint is null ? "no frame in the range could be decoded" : run.Reason);
        if (!run.Succeeded || _complaint is not null)
            _complaint = run;
        return false;
    }

    public override void CopyTo(Span<double> column) => PixelOrder.ToColumn<byte>(_frame, Style.Shape, column);

    public override void CopyPixelsTo(Span<byte> pixels) => _frame.CopyTo(pixels);

    public override void Dispose()
    {
        _stop.Cancel();
        _queue?.GiveUp();
        _decoder?.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
        _queue?.Dispose();
        _stop.Dispose();
    }

    private static ClipStyle StyleOf(VideoInput input, VideoProbe probe, FrameSelection selection)
    {
        var timing = probe.Timing with { Rate = probe.Timing.Rate / selection.Frames.Step };
        return new ClipStyle(selection.ShapeFor(probe.Shape, colourByDefault: false), ClipForm.Video)
        {
            Extension = input.IsLive ? ".mkv" : Path.GetExtension(input.Name).ToLowerInvariant(),
            Timing = timing,
            Notes = probe.HasVariableRate
                ? [string.Create(CultureInfo.InvariantCulture, $"The frame rate varies; results play at {timing.Rate:0.##} a second.")]
                : [],
        };
    }

    private FfmpegRun Decode(FrameQueue queue)
    {
        try
        {
            return Ffmpeg.Read("ffmpeg", _arguments, Drain, _stop.Token, _input.Feed(isLastReader: true), Complain);
        }
        finally
        {
            queue.End();
        }

        void Complain(string line)
        {
            // The time limit can cut a sound stream in the middle of a frame.
            if (!_input.RanOutOfTime)
                _complaint ??= new FfmpegRun(false, [line]);
        }

        void Drain(Stream output)
        {
            while (queue.Rent() is { } frame && output.ReadAtLeast(frame, frame.Length, throwOnEndOfStream: false) == frame.Length)
                queue.Send(frame);
        }
    }

    private string[] Arguments(VideoProbe probe, FrameRange range)
    {
        // New, evenly spaced timestamps keep the muxer from complaining about those of the source.
        var shape = Style.Shape;
        var filter = $"select='gte(n,{range.Start})*not(mod(n-{range.Start},{range.Step}))',setpts=N/TB," +
            $"scale={shape.Width}:{shape.Height}:flags=area+accurate_rnd+full_chroma_int";
        return
        [
            "-nostdin", "-reinit_filter", "0", .. _input.Arguments, "-map", "0:V:0", "-vf", filter,
            probe.SyncOption, "passthrough", "-enc_time_base", "1:1", "-frames:v", $"{range.CountOf(int.MaxValue)}",
            "-pix_fmt", shape.Channels == 1 ? "gray" : "rgb24", "-f", "rawvideo", "pipe:1",
        ];
    }
}
