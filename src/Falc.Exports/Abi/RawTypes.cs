using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

// The declarations of include/falcx.h, member for member.
namespace Falc.Exports;

internal enum RawType
{
    None,
    Number,
    Count,
    Flag,
    Text,
    Lines,
    Float64,
    Float32,
    Int64,
    Int32,
    UInt16,
    UInt8,
    Bool,
}

internal enum RawError
{
    Ok,
    BadInput,
    NoFile,
    NoMemory,
    Cancelled,
    Failure,
}

[InlineArray(Size)]
internal struct RawName
{
    public const int Size = 32;
    private byte _first;
}

[InlineArray(Most)]
internal struct RawAxes
{
    public const int Most = 4;
    private long _first;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct RawValue
{
    public RawName Name;
    public RawType Type;
    public int Axes;
    public RawAxes Shape;
    public RawAxes Strides;
    public byte* Data;
    public double Number;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct RawCallbacks
{
    public delegate* unmanaged<double*, void*, int> Progress;
    public delegate* unmanaged<void*, int> Cancel;
    public delegate* unmanaged<int, long, byte*, int, void*, void> Label;
    public void* Context;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct RawResult
{
    public RawError Error;
    public int Count;
    public RawValue* Fields;
    public byte* Message;
    public RawResult* Next;
}
