using System.Collections.Concurrent;

namespace Falc.IO.Media;

/// <summary>Hands frames of bytes from one thread to another, in a few buffers that go round.</summary>
internal sealed class FrameQueue : IDisposable
{
    private const double MostBytes = 8e6;
    private readonly BlockingCollection<byte[]> _empty = [];
    private readonly BlockingCollection<byte[]> _full = [];

    public FrameQueue(int length)
    {
        var count = (int)Math.Clamp(MostBytes / length, 2, 16);
        MemoryBudget.Require((double)count * length, "Passing frames of this size to or from ffmpeg");
        for (var k = 0; k < count; k++)
            _empty.Add(new byte[length]);
    }

    /// <summary>A buffer to fill. Null once the other side has given up.</summary>
    public byte[]? Rent() => !_empty.IsAddingCompleted && _empty.TryTake(out var buffer, Timeout.Infinite) ? buffer : null;

    public void Send(byte[] buffer) => _full.Add(buffer);

    /// <summary>Says that no more frames will be sent.</summary>
    public void End() => _full.CompleteAdding();

    /// <summary>The next frame. Null after the last.</summary>
    public byte[]? Receive() => _full.TryTake(out var buffer, Timeout.Infinite) ? buffer : null;

    public void Return(byte[] buffer) => _empty.Add(buffer);

    /// <summary>Says that no more frames will be received.</summary>
    public void GiveUp() => _empty.CompleteAdding();

    public void Dispose()
    {
        _empty.Dispose();
        _full.Dispose();
    }
}
