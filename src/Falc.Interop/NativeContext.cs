using System.Runtime.InteropServices;

namespace Falc.Interop;

/// <summary>The threads and scratch memory of one solve. Not for use from two threads at once.</summary>
internal sealed class NativeContext : SafeHandle
{
    public NativeContext(int threads, bool blasOnly = false)
        : base(0, ownsHandle: true)
    {
        NativeCore.EnsureLoaded();
        SetHandle(NativeMethods.falc_context_create(threads, blasOnly ? 1 : 0));
        Guard.Check(IsInvalid ? Status.OutOfMemory : Status.Ok);
    }

    public override bool IsInvalid => handle == 0;

    /// <summary>How many jobs have been shared with other threads.</summary>
    public long Handoffs => NativeMethods.falc_context_handoffs(this);

    protected override bool ReleaseHandle()
    {
        NativeMethods.falc_context_destroy(handle);
        return true;
    }
}
