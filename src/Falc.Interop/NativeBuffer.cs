using System.Runtime.InteropServices;

namespace Falc.Interop;

/// <summary>Aligned native memory that grows on demand and is freed when its solve ends, with no work for the garbage collector.</summary>
internal sealed unsafe class NativeBuffer() : SafeHandle(0, ownsHandle: true)
{
    public override bool IsInvalid => handle == 0;

    public long Capacity { get; private set; }

    /// <summary>The first cells of the buffer. Growth drops the contents and ends the life of earlier spans.</summary>
    public Span<double> Take(int count)
    {
        ObjectDisposedException.ThrowIf(IsClosed, this);
        if (count > Capacity)
        {
            ReleaseHandle();
            var roomy = 2L * count;
            SetHandle(NativeMethods.falc_allocate(roomy));
            Capacity = IsInvalid ? 0 : roomy;
            Guard.Check(IsInvalid ? Status.OutOfMemory : Status.Ok);
        }

        return new Span<double>((double*)handle, count);
    }

    /// <inheritdoc cref="Take(int)"/>
    public MatrixView Take(int rows, int columns) => new(Take(checked(rows * columns)), rows, columns);

    protected override bool ReleaseHandle()
    {
        NativeMethods.falc_free(handle);
        return true;
    }
}
