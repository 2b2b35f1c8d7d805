using System.Runtime.InteropServices;

namespace Falc.Cli.Solving;

/// <summary>
/// Turns the first Ctrl-C or SIGTERM into a cancellation, which keeps the best iterate. A later one ends the process. SIGHUP only
/// ever cancels, since a closing terminal and its shell each send one. The runtime leaves it ignored under nohup.
/// </summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>Tools such as timeout send one signal twice, to the process and to its group.</summary>
    private const long EchoMilliseconds = 500;
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstAt;

    public Interruption() => _registrations = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP], Register);

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        foreach (var registration in _registrations)
            registration.Dispose();
        _source.Dispose();
    }

    private PosixSignalRegistration Register(PosixSignal signal) => PosixSignalRegistration.Create(signal, Handle);

    private bool IsFirst()
    {
        var now = Environment.TickCount64;
        var first = Interlocked.CompareExchange(ref _firstAt, now, 0);
        return first == 0 || now - first < EchoMilliseconds;
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = signal.Signal == PosixSignal.SIGHUP || IsFirst();
        try
        {
            _source.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The results are written already.
        }
    }
}
