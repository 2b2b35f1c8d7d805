using System.Numerics;
using System.Runtime.InteropServices;

namespace Falc.IO.Media;

/// <summary>
/// Converts between a frame's two orders: as a column of a matrix (see <see cref="FrameShape"/>), and as pixels, row by row with
/// the channels side by side.
/// </summary>
internal static class PixelOrder
{
    public static void ToColumn<T>(ReadOnlySpan<T> pixels, FrameShape shape, Span<double> column)
        where T : INumberBase<T>
    {
        var stride = shape.Width * shape.Channels;
        for (var offset = 0; offset < stride; offset++)
        {
            var line = column.Slice(shape.IndexOf(offset / shape.Channels, 0, offset % shape.Channels), shape.Height);
            for (var y = 0; y < line.Length; y++)
                line[y] = double.CreateTruncating(pixels[(y * stride) + offset]);
        }
    }

    /// <summary>Bytes are rounded and clamped.</summary>
    public static void ToPixels<T>(ReadOnlySpan<double> column, FrameShape shape, Span<T> pixels)
        where T : INumberBase<T>
    {
        var stride = shape.Width * shape.Channels;
        for (var offset = 0; offset < stride; offset++)
        {
            var line = column.Slice(shape.IndexOf(offset / shape.Channels, 0, offset % shape.Channels), shape.Height);
            for (var y = 0; y < line.Length; y++)
                pixels[(y * stride) + offset] = typeof(T) == typeof(byte) ? T.CreateSaturating(line[y] + 0.5) : T.CreateTruncating(line[y]);
        }
    }

    /// <summary>The nearest 8-bit samples to the values, or to their sizes. NaN is black.</summary>
    public static void ToBytes<T>(ReadOnlySpan<T> values, bool isMagnitude, Span<byte> bytes)
        where T : struct, INumberBase<T>
    {
        if (typeof(T) == typeof(byte))
        {
            MemoryMarshal.AsBytes(values).CopyTo(bytes);
            return;
        }

        var at = 0;
        var vectors = typeof(T) == typeof(float) ? MemoryMarshal.Cast<T, Vector<float>>(values) : [];
        for (var k = 0; k + 4 <= vectors.Length; k += 4, at += Vector<byte>.Count)
        {
            var low = Vector.Narrow(Rounded(vectors[k], isMagnitude), Rounded(vectors[k + 1], isMagnitude));
            var high = Vector.Narrow(Rounded(vectors[k + 2], isMagnitude), Rounded(vectors[k + 3], isMagnitude));
            Vector.AsVectorByte(Vector.Narrow(low, high)).CopyTo(bytes[at..]);
        }

        for (; at < values.Length; at++)
            bytes[at] = PngWriter.ToByte(double.CreateTruncating(isMagnitude ? T.Abs(values[at]) : values[at]));
    }

    private static Vector<int> Rounded(Vector<float> values, bool isMagnitude)
    {
        var sizes = isMagnitude ? Vector.Abs(values) : values;
        var shown = Vector.AsVectorSingle(Vector.GreaterThan(sizes, Vector<float>.Zero)) & sizes;
        return Vector.ConvertToInt32Native(Vector.MinNative(shown, new Vector<float>(byte.MaxValue)) + new Vector<float>(0.5f));
    }
}
