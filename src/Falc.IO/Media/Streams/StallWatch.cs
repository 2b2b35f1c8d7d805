namespace Falc.IO.Media;

/// <summary>After an interruption, gives each wait for another process a grace, and says when one has outlasted it.</summary>
internal sealed class StallWatch : IDisposable
{
    private readonly CancellationTokenSource _stalled = new();
    private readonly Lock _gate = new();
    private readonly TimeSpan _grace;
    private readonly CancellationToken _interruption;
    private readonly CancellationTokenRegistration _registration;
    private bool _isWaiting;

    public StallWatch(TimeSpan grace, CancellationToken interruption)
    {
        _grace = grace;
        _interruption = interruption;
        _registration = interruption.Register(() => Update(null));
    }

    public CancellationToken Stalled => _stalled.Token;

    public void BeginWait() => Update(true);

    public void EndWait() => Update(false);

    public void GiveUp() => _stalled.Cancel();

    public void Dispose()
    {
        _registration.Dispose();
        _stalled.Dispose();
    }

    private void Update(bool? isWaiting)
    {
        lock (_gate)
        {
            _isWaiting = isWaiting ?? _isWaiting;
            if (_interruption.IsCancellationRequested)
                _stalled.CancelAfter(_isWaiting ? _grace : Timeout.InfiniteTimeSpan);
        }
    }
}
