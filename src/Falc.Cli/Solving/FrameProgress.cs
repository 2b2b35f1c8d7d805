using System.Diagnostics;

namespace Falc.Cli.Solving;

/// <summary>Counts the frames that are done, shows a bar with the rate and the time left, and says when to stop.</summary>
internal sealed class FrameProgress(ProgressLine? line, int? count, TimeSpan? timeLimit, CancellationToken cancellation)
{
    private const int BarWidth = 24;
    private readonly long _started = Stopwatch.GetTimestamp();

    public long Done { get; private set; }

    /// <summary>Why no more frames are to be read, if there is a reason.</summary>
    public SolverStatus? Stop => cancellation.IsCancellationRequested ? SolverStatus.Cancelled
        : Stopwatch.GetElapsedTime(_started) >= timeLimit ? SolverStatus.TimeLimit
        : null;

    public static string Describe(long done, long? total, double seconds)
    {
        var rate = done / Math.Max(seconds, 1e-3);
        var speed = Summary.Text($"{rate:0.#} a second");
        if (!(done <= total && done > 0))
            return $"{Summary.Count(done, "frame")}  {speed}";
        var filled = (int)(BarWidth * done / total.Value);
        var left = (long)Math.Ceiling((total.Value - done) / rate);
        var bar = new string('#', filled).PadRight(BarWidth, '-');
        return $"[{bar}] {done} of {Summary.Count(total.Value, "frame")}  {speed}  {left / 60}:{left % 60:00} left";
    }

    public void Advance(int frames, string details = "")
    {
        Done += frames;
        if (line is { IsDue: true })
            line.Show(Describe(Done, count, Stopwatch.GetElapsedTime(_started).TotalSeconds), details);
    }
}
