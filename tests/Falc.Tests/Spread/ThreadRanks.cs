using Falc.Spread;

namespace Falc.Tests.Spread;

/// <summary>Ranks that are threads of this process. A rank that waits for one that has gone fails the test, and does not hang.</summary>
internal sealed class ThreadRanks(int rank, Barrier barrier, Array[] slots, CancellationToken abandoned) : ICourier
{
    public int Rank => rank;

    public int Size => slots.Length;

    public static T[] Run<T>(int size, Func<ICommunicator, T> work)
    {
        using var barrier = new Barrier(size);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var slots = new Array[size];
        var ranks = Enumerable.Range(0, size).Select(rank => Task.Factory.StartNew(
            () => work(new ThreadRanks(rank, barrier, slots, patience.Token)),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
        return Task.WhenAll(ranks).GetAwaiter().GetResult();
    }

    public void Sum(Span<double> values) => Reduce(values, (a, b) => a + b);

    public void Max(Span<double> values) => Reduce(values, Math.Max);

    public void Pass<T>(int shift, ReadOnlySpan<T> sent, Span<T> received)
        where T : unmanaged
    {
        var arrived = Exchange(sent.ToArray())[(rank + Size - shift) % Size];
        Assert.Equal(received.Length, arrived.Length);
        arrived.CopyTo(received);
    }

    private void Reduce(Span<double> values, Func<double, double, double> join)
    {
        var all = Exchange(values.ToArray());
        Assert.Single(all.DistinctBy(part => part.Length));
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = all[0][k];
            for (var other = 1; other < all.Length; other++)
                values[k] = join(values[k], all[other][k]);
        }
    }

    private T[][] Exchange<T>(T[] own)
    {
        slots[rank] = own;
        Wait();
        T[][] all = [.. slots.Cast<T[]>()];
        Wait();
        return all;
    }

    private void Wait()
    {
        try
        {
            barrier.SignalAndWait(abandoned);
        }
        catch (OperationCanceledException)
        {
            throw new TimeoutException($"Rank {rank} waited for ever.");
        }
    }
}
