using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Falc.Exports;

/// <summary>
/// A thread that works for one caller at a time, and hands its reports back to the caller's thread. Idle ones are kept: a new thread
/// for each call is slower, and makes the runtime's memory creep.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A worker lasts as long as the process.")]
internal sealed class Worker
{
    /// <summary>That of a main thread on Linux. Other threads get far less on some systems.</summary>
    private const int StackBytes = 8 << 20;
    private static readonly ConcurrentStack<Worker> Idle = new();
    private readonly SemaphoreSlim _workersTurn = new(0);
    private readonly SemaphoreSlim _callersTurn = new(0);
    private Action? _work;
    private SolverProgress? _report;
    private ExceptionDispatchInfo? _failure;

    private Worker() => new Thread(Serve, StackBytes) { IsBackground = true, Name = "falc" }.Start();

    public static Worker Hire() => Idle.TryPop(out var worker) ? worker : new Worker();

    /// <summary>Has the work done, and ends the hire. Until then this thread takes each report, and wakes at the interval.</summary>
    public void Run(Action work, Action<SolverProgress> onReport, TimeSpan interval, Action onWake)
    {
        _work = work;
        _workersTurn.Release();
        while (true)
        {
            if (_callersTurn.Wait(interval))
            {
                if (_report is not { } state)
                    break;
                onReport(state);
                _workersTurn.Release();
            }

            onWake();
        }

        var failure = _failure;
        (_work, _failure) = (null, null);
        Idle.Push(this);
        failure?.Throw();
    }

    /// <summary>For the work to call. It returns once the caller has taken the report.</summary>
    public void Report(SolverProgress state) => HandOver(state);

    private void Serve()
    {
        _workersTurn.Wait();
        while (true)
        {
            Work();
            HandOver(null);
        }
    }

    /// <summary>Its own frame, so that an idle thread keeps no result alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Work()
    {
        try
        {
            _work!();
        }
        catch (Exception failure)
        {
            _failure = ExceptionDispatchInfo.Capture(failure);
        }
    }

    private void HandOver(SolverProgress? report)
    {
        _report = report;
        _callersTurn.Release();
        _workersTurn.Wait();
    }
}
