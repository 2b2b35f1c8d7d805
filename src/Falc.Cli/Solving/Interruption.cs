using System.Runtime.InteropServices;

namespace Falc.Cli.Solving;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation, which keeps the best iterate. A later one ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>Tools such as timeout send one signal twice, to the process and to its group.</summary>
    private const long EchoMilliseconds = 500;
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstAt;

    public Interruption() => _registrations =
        [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        foreach (var registration in _registrations)
            registration.Dispose();
        _source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        var now = Environment.TickCount64;
        var first = Interlocked.CompareExchange(ref _firstAt, now, 0);
        signal.Cancel = first == 0 || now - first < EchoMilliseconds;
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
