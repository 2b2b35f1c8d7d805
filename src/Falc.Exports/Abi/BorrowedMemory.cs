using System.Buffers;

namespace Falc.Exports;

/// <summary>The caller's buffer, which stays in place until the call returns.</summary>
internal sealed unsafe class BorrowedMemory<T>(T* first, int length) : MemoryManager<T>
    where T : unmanaged
{
    public override Span<T> GetSpan() => new(first, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(first + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
