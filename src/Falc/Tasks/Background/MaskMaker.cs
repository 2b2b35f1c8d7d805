using System.Numerics;
using System.Runtime.InteropServices;

namespace Falc.Tasks;

/// <summary>Marks the pixels that lie far from the background, and lets each follow the majority of its 3×3 neighbourhood.</summary>
internal sealed class MaskMaker(int height, int width, int channels)
{
    private const byte Majority = 5;
    private readonly byte[] _votes = new byte[height * width];
    private readonly byte[] _sums = new byte[width + 2];

    public byte[] Mask { get; } = new byte[height * width];

    /// <summary>From the squared distances of each pixel's channels. Returns how many pixels move.</summary>
    public int Mark(ReadOnlySpan<float> squares, double threshold)
    {
        Vote(squares, (float)(channels * threshold * threshold));
        for (var y = 0; y < height; y++)
        {
            Add(Row(y - 1), Row(y), Row(y + 1), _sums.AsSpan(1, width), least: 0);
            _sums[0] = _sums[1];
            _sums[^1] = _sums[^2];
            Add(_sums, _sums.AsSpan(1), _sums.AsSpan(2), Mask.AsSpan(y * width, width), Majority);
        }

        return Mask.AsSpan().Count(byte.MaxValue);
    }

    /// <summary>The difference of the two where the mask is set, and zero elsewhere and at missing values.</summary>
    public void Cut(ReadOnlySpan<float> frame, ReadOnlySpan<float> background, Span<float> foreground)
    {
        foreground.Clear();
        for (var pixel = 0; Mask.AsSpan(pixel).IndexOf(byte.MaxValue) is >= 0 and var gap;)
        {
            for (pixel += gap; pixel < Mask.Length && Mask[pixel] != 0; pixel++)
            {
                for (var at = pixel * channels; at < (pixel + 1) * channels; at++)
                    foreground[at] = float.IsNaN(frame[at]) ? 0 : frame[at] - background[at];
            }
        }
    }

    /// <summary>The sums of three rows or, with a least sum, whether they reach it.</summary>
    private static void Add(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, ReadOnlySpan<byte> c, Span<byte> result, byte least)
    {
        var at = 0;
        for (; at + Vector<byte>.Count <= result.Length; at += Vector<byte>.Count)
        {
            var sum = new Vector<byte>(a[at..]) + new Vector<byte>(b[at..]) + new Vector<byte>(c[at..]);
            (least == 0 ? sum : Vector.GreaterThanOrEqual(sum, new Vector<byte>(least))).CopyTo(result[at..]);
        }

        for (; at < result.Length; at++)
        {
            var sum = a[at] + b[at] + c[at];
            result[at] = (byte)(least == 0 ? sum : sum >= least ? byte.MaxValue : 0);
        }
    }

    private ReadOnlySpan<byte> Row(int y) => _votes.AsSpan(Math.Clamp(y, 0, height - 1) * width, width);

    private void Vote(ReadOnlySpan<float> squares, float limit)
    {
        var pixel = 0;
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(squares);
        var limits = new Vector<float>(limit);
        for (var k = 0; channels == 1 && k + 4 <= vectors.Length; k += 4, pixel += Vector<byte>.Count)
        {
            var low = Vector.Narrow(Vector.GreaterThan(vectors[k], limits), Vector.GreaterThan(vectors[k + 1], limits));
            var high = Vector.Narrow(Vector.GreaterThan(vectors[k + 2], limits), Vector.GreaterThan(vectors[k + 3], limits));
            Vector.AsVectorByte(-Vector.Narrow(low, high)).CopyTo(_votes, pixel);
        }

        for (; pixel < _votes.Length; pixel++)
        {
            var sum = 0f;
            foreach (var square in squares.Slice(pixel * channels, channels))
                sum += square;
            _votes[pixel] = (byte)(sum > limit ? 1 : 0);
        }
    }
}
