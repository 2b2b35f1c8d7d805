using System.Runtime.InteropServices;

namespace Falc.Interop;

/// <summary>The threads and scratch memory of one solve. Not for use from two threads at once.</summary>
internal sealed class NativeContext : SafeHandle
{
    private bool _isSingle;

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

    /// <summary>Until the result is disposed, dense products round their operands to single precision if that is asked for.</summary>
    public Precision Rounding(bool isSingle)
    {
        var before = new Precision(this, _isSingle);
        SetSingle(isSingle);
        return before;
    }

    /// <summary>Frees the core's scratch memory, which grows again on demand.</summary>
    public void TrimScratch() => NativeMethods.falc_trim_scratch(this);

    protected override bool ReleaseHandle()
    {
        NativeMethods.falc_context_destroy(handle);
        return true;
    }

    private void SetSingle(bool isSingle)
    {
        _isSingle = isSingle;
        NativeMethods.falc_context_set_single(this, isSingle ? 1 : 0);
    }

    /// <summary>Goes back to the precision before.</summary>
    public readonly ref struct Precision(NativeContext context, bool wasSingle)
    {
        public void Dispose() => context.SetSingle(wasSingle);
    }
}
