namespace Falc.Spread;

/// <summary>A communicator that can also move cells from rank to rank, as reading a list of them needs. Solving does not.</summary>
internal interface ICourier : ICommunicator
{
    /// <summary>Sends to the rank that is this many places on, and receives from the one as far back.</summary>
    void Pass<T>(int shift, ReadOnlySpan<T> sent, Span<T> received)
        where T : unmanaged;
}
