using System.Numerics;

namespace Falc.Tasks;

/// <summary>A copy of a frame, as bytes if it came as bytes, with the values of the probed pixels at hand.</summary>
internal sealed class StoredFrame(int[] probes)
{
    private byte[]? _bytes;
    private float[]? _floats;

    public long Index { get; private set; }

    /// <summary>How many frames that are not blank came before it. The window is measured in these.</summary>
    public long Time { get; set; }

    /// <summary>Whether every value is missing.</summary>
    public bool IsBlank { get; private set; }

    public double[] Probed { get; } = new double[probes.Length];

    public bool IsBytes => _bytes is not null;

    public StoredFrame Set(long index, ReadOnlySpan<byte> values)
    {
        _floats = null;
        IsBlank = false;
        values.CopyTo(_bytes ??= GC.AllocateUninitializedArray<byte>(values.Length));
        return Probe(index, values);
    }

    public StoredFrame Set(long index, ReadOnlySpan<float> values)
    {
        _bytes = null;
        values.CopyTo(_floats ??= GC.AllocateUninitializedArray<float>(values.Length));
        IsBlank = Array.TrueForAll(_floats, float.IsNaN);
        return Probe(index, values);
    }

    /// <summary>Fills the destination with the values from the first on.</summary>
    public void CopyTo(int first, Span<float> destination)
    {
        if (_bytes is null)
        {
            _floats.AsSpan(first, destination.Length).CopyTo(destination);
            return;
        }

        var width = Vector<float>.Count;
        var at = 0;
        for (; at + Vector<byte>.Count <= destination.Length; at += Vector<byte>.Count)
        {
            Vector.Widen(new Vector<byte>(_bytes, first + at), out var low, out var high);
            Widen(low, destination.Slice(at, 2 * width));
            Widen(high, destination.Slice(at + (2 * width), 2 * width));
        }

        for (; at < destination.Length; at++)
            destination[at] = _bytes[first + at];
    }

    private static void Widen(Vector<ushort> values, Span<float> destination)
    {
        Vector.Widen(Vector.AsVectorInt16(values), out var low, out var high);
        Vector.ConvertToSingle(low).CopyTo(destination);
        Vector.ConvertToSingle(high).CopyTo(destination[Vector<float>.Count..]);
    }

    private StoredFrame Probe<T>(long index, ReadOnlySpan<T> values)
        where T : INumberBase<T>
    {
        Index = index;
        for (var k = 0; k < probes.Length; k++)
            Probed[k] = double.CreateTruncating(values[probes[k]]);
        return this;
    }
}
