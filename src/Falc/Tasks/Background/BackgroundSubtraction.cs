using Falc.Solver;
using Falc.Tasks;

namespace Falc;

/// <summary>
/// Finds what moves in front of a still camera, in a clip of any length. Push the frames in order, and each comes back split, in
/// the same order and on the same thread. At the start and after a sudden change, frames are held until there are enough to fit
/// a background to; all others come back at once. Memory does not grow with the number of frames.
/// </summary>
public sealed class BackgroundSubtraction : IDisposable
{
    /// <summary>Half a window is held for a first fit.</summary>
    internal const int ShortestWindow = 2 * FewestFrames;
    private const double Deviations = 3;
    private const int MostProbes = 4096;
    private const int Samples = 60;
    private const int FitsPerWindow = 3;

    /// <summary>Fewer frames than this cannot tell a background from what moves.</summary>
    private const int FewestFrames = 12;

    /// <summary>A scene that comes back within this many frames was only hidden.</summary>
    private const int Patience = 25;

    /// <summary>No more bytes of frames are held, unless the sample itself takes more.</summary>
    private const double MostHeldBytes = 256e6;
    private readonly Run _run;
    private readonly BackgroundOptions _options;
    private readonly Action<FrameSplit> _onSplit;
    private readonly int[] _probes;
    private readonly SceneFit _fit;
    private readonly CutDetector _cuts;
    private readonly MaskMaker _masks;
    private readonly float[] _frame;
    private readonly float[] _background;
    private readonly float[] _foreground;
    private readonly List<StoredFrame> _held = [];
    private readonly List<StoredFrame> _sample = [];
    private readonly Stack<StoredFrame> _spare = [];
    private readonly BackgroundWarnings _warnings;
    private Scene? _scene;
    private ChangeWatch _watch = new(0);
    private long _pushed;
    private long _time;
    private long _fittedAt;
    private long _restarts;
    private double _movingSum;
    private bool _isFinished;

    /// <summary>Prepares for frames of one size, listed row by row with each pixel's channels side by side.</summary>
    /// <param name="height">The rows of a frame.</param>
    /// <param name="width">The pixels in a row.</param>
    /// <param name="channels">1 for grey, 3 for colour, or any other number of values for each pixel.</param>
    /// <param name="onSplit">Gets each frame's parts.</param>
    /// <param name="options">Null for the defaults.</param>
    public BackgroundSubtraction(int height, int width, int channels, Action<FrameSplit> onSplit, BackgroundOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(onSplit);
        _options = options ?? new BackgroundOptions();
        var cells = Require.Positive(height, nameof(height)) * Require.Positive(width, nameof(width)) * Require.Positive(
            channels, nameof(channels));
        Require.Positive(_options.Sensitivity, nameof(_options.Sensitivity));
        Require.That(
            _options.Window >= ShortestWindow,
            nameof(_options.Window),
            $"The window must be at least {ShortestWindow} frames, and is {_options.Window}.");
        MemoryBudget.RequireCells((long)cells, copies: 3 + (Samples / 8.0), $"The background of frames of {width}×{height}");
        var length = (int)cells;
        _onSplit = onSplit;
        _run = new Run(_options, CancellationToken.None);
        _probes = new SeededRandom(1).Choose(Math.Min(length, MostProbes), length);
        _fit = new SceneFit(_run, _options, length, channels, _probes);
        _cuts = new CutDetector(_run.Workspace.Context, _probes.Length);
        _masks = new MaskMaker(height, width, channels);
        _warnings = new BackgroundWarnings(height, width);
        _frame = new float[length];
        _background = new float[length];
        _foreground = new float[length];
    }

    /// <summary>Takes a copy of the next frame, and passes on every frame that can now be split.</summary>
    public void Push(ReadOnlySpan<byte> frame) => Take(NextFrame(frame.Length, sizeof(byte)).Set(_pushed++, frame));

    /// <summary>The same for values in any unit, where NaN marks a missing one.</summary>
    public void Push(ReadOnlySpan<float> frame)
    {
        if (frame.IndexOfAny(float.PositiveInfinity, float.NegativeInfinity) is >= 0 and var index)
            throw new ArgumentException($"Frame {_pushed} is infinite at index {index} (both counted from 0).", nameof(frame));
        Take(NextFrame(frame.Length, sizeof(float)).Set(_pushed++, frame));
    }

    /// <summary>Passes on the frames that are still held, and ends the clip.</summary>
    public BackgroundResult Finish() => Finish(null);

    /// <summary>Frees the threads and the native memory.</summary>
    public void Dispose()
    {
        _isFinished = true;
        _run.Dispose();
    }

    /// <summary>The same for a clip that was cut short for this reason.</summary>
    internal BackgroundResult Finish(SolverStatus? stop)
    {
        RequireOpen();
        StopHolding();
        _isFinished = true;
        var movingShare = _movingSum / Math.Max(1, _pushed);
        _warnings.Report(_run, _time, _pushed - _time, FewestFrames, movingShare, _restarts);
        return new BackgroundResult(_run, _fit.Outcome with { Status = stop ?? _fit.Outcome.Status })
        {
            Frames = _pushed,
            MovingShare = movingShare,
            Rank = _scene?.Rank ?? 0,
            Noise = _scene?.Noise ?? 0,
            Restarts = _restarts,
        };
    }

    private void RequireOpen()
    {
        if (_isFinished)
            throw new InvalidOperationException("The clip has ended. Another one needs a new BackgroundSubtraction.");
    }

    private StoredFrame NextFrame(int length, int size)
    {
        RequireOpen();
        Require.Length(length, _frame.Length, "frame");
        if (_spare.TryPop(out var frame))
            return frame;
        MemoryBudget.Require((double)length * size, "One more frame");
        return new StoredFrame(_probes);
    }

    private void Take(StoredFrame frame)
    {
        if (frame.IsBlank)
        {
            // It says nothing about the scene, and waits only for the frames before it.
            Hold(frame);
            if (_held.Count == 1)
                Release();
            return;
        }

        frame.Time = _time++;
        var before = _held.FindLast(held => !held.IsBlank);
        if (before is not null && _cuts.IsCut(before, frame) && frame.Time - _held[0].Time >= (_scene is null ? FewestFrames : Patience))
            Restart();
        if (_held.Count < Patience && _scene?.Explain(frame) is { } lighting && _watch.Suits(lighting.Unexplained))
        {
            // What hid the scene says nothing about its light.
            Release(lighting);
            Emit(frame, lighting);
            Remember(frame);
            return;
        }

        Hold(frame);
    }

    private void Hold(StoredFrame frame)
    {
        _held.Add(frame);
        var affordable = Math.Max(Samples, MostHeldBytes / _frame.Length / (frame.IsBytes ? sizeof(byte) : sizeof(float)));
        if (_held.Count >= Math.Min(_options.Window / 2, affordable))
            StopHolding();
    }

    /// <summary>Passes on the held frames, against a scene of their own if there are enough of them or there is no other.</summary>
    private void StopHolding()
    {
        if (_held.Count(frame => !frame.IsBlank) >= (_scene is null ? 1 : FewestFrames))
            Restart();
        Release();
    }

    /// <summary>Forgets the scene, and fits one to the held frames.</summary>
    private void Restart()
    {
        _restarts += _scene is null ? 0 : 1;
        _sample.ForEach(_spare.Push);
        _sample.Clear();
        var usable = _held.FindAll(frame => !frame.IsBlank);
        var count = Math.Min(Samples, usable.Count);
        _sample.AddRange(Enumerable.Range(0, count).Select(k => usable[(int)((k + 0.5) * usable.Count / count)]));
        Refit();
        Release();
    }

    private void Release(Lighting? known = null)
    {
        foreach (var frame in _held)
        {
            Emit(frame, known ?? _scene?.Explain(frame));
            if (!_sample.Contains(frame))
                _spare.Push(frame);
        }

        _held.Clear();
    }

    /// <summary>Moves the window on.</summary>
    private void Remember(StoredFrame frame)
    {
        if (frame.Time - _sample[^1].Time < (double)_options.Window / Samples)
        {
            _spare.Push(frame);
            return;
        }

        _sample.Add(frame);
        while (_sample.Count > Samples || frame.Time - _sample[0].Time > _options.Window)
        {
            // The frames of a first fit lie closer together, so they are thinned before any is too old.
            var leaving = frame.Time - _sample[0].Time > _options.Window
                ? 0
                : Enumerable.Range(1, _sample.Count - 2).MinBy(k => _sample[k + 1].Time - _sample[k - 1].Time);
            _spare.Push(_sample[leaving]);
            _sample.RemoveAt(leaving);
        }

        if (_time - _fittedAt >= _options.Window / FitsPerWindow)
            Refit();
    }

    private void Refit()
    {
        var scene = _scene = _fit.Fit(_sample);
        var usual = _sample.Select(frame => scene.Explain(frame).Unexplained).Order().ElementAt(_sample.Count / 2);
        _watch = new ChangeWatch(usual);
        _watch.Suits(scene.Explain(_sample[^1]).Unexplained);
        _fittedAt = _time;
        _warnings.Observe(scene);
    }

    /// <summary>There is no lighting for the blank frames that come before any scene. Their background is zero.</summary>
    private void Emit(StoredFrame frame, Lighting? lighting)
    {
        frame.CopyTo(0, _frame);
        if (lighting is { } light)
            _scene!.Render(light, _frame, _background, squares: _foreground);
        var moving = _masks.Mark(_foreground, (lighting?.NoiseFactor ?? 1) * Deviations / _options.Sensitivity);
        _masks.Cut(_frame, _background, _foreground);
        var share = (double)moving / _masks.Mask.Length;
        _movingSum += share;
        _onSplit(new FrameSplit
        {
            Index = frame.Index,
            Frame = _frame,
            Background = _background,
            Foreground = _foreground,
            Mask = _masks.Mask,
            MovingShare = share,
        });
    }
}
