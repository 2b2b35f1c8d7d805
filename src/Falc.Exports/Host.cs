using System.Diagnostics;
using System.Text;

namespace Falc.Exports;

/// <summary>
/// The caller's callbacks, which all run on the calling thread, since only there does an interpreter notice Ctrl-C. A solve may go
/// long without a report, so it moves to another thread while this one keeps asking whether to stop.
/// </summary>
internal sealed unsafe class Host(RawCallbacks callbacks) : IProgress<SolverProgress>, IDisposable
{
    private const int LabelBytes = 256;

    /// <summary>Too short to notice, and long beside what a question costs.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);
    private readonly CancellationTokenSource _stop = new();
    private Worker? _worker;
    private long _polledAt = Stopwatch.GetTimestamp();

    public CancellationToken Cancellation => _stop.Token;

    /// <summary>The members of falcx_progress.</summary>
    public static double[] Figures(SolverProgress state) =>
        [state.Iterations, state.Elapsed.TotalSeconds, state.Objective, state.Residual, state.Gap, state.Penalty, state.Rank ?? double.NaN];

    /// <summary>Brief work is not worth a thread. It is asked to stop only at its reports.</summary>
    public void Run(Action work, bool isBrief)
    {
        if (isBrief || callbacks.Cancel == null)
        {
            work();
            return;
        }

        _worker = Worker.Hire();
        _worker.Run(work, Tell, PollInterval, Poll);
    }

    public void Report(SolverProgress value)
    {
        if (_worker is null)
        {
            Tell(value);
            Poll();
        }
        else if (callbacks.Progress != null)
        {
            _worker.Report(value);
        }
    }

    /// <summary>What the caller calls a row (axis 0) or a column (axis 1); null if nothing.</summary>
    public string? Label(int axis, int index)
    {
        if (callbacks.Label == null)
            return null;
        var text = stackalloc byte[LabelBytes + 1];
        callbacks.Label(axis, index, text, LabelBytes, callbacks.Context);
        return new Span<byte>(text, LabelBytes + 1).IndexOf((byte)0) is > 0 and var length ? Encoding.UTF8.GetString(text, length) : null;
    }

    public void Dispose() => _stop.Dispose();

    private void Tell(SolverProgress state)
    {
        if (callbacks.Progress == null || _stop.IsCancellationRequested)
            return;
        fixed (double* figures = Figures(state))
        {
            if (callbacks.Progress(figures, callbacks.Context) != 0)
                _stop.Cancel();
        }
    }

    private void Poll()
    {
        if (callbacks.Cancel == null || _stop.IsCancellationRequested || Stopwatch.GetElapsedTime(_polledAt) < PollInterval)
            return;
        _polledAt = Stopwatch.GetTimestamp();
        if (callbacks.Cancel(callbacks.Context) != 0)
            _stop.Cancel();
    }
}
