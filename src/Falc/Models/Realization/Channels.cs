using Falc.Interop;

namespace Falc.Models;

/// <summary>Channels in units of their own: each column of the caller's is its mean plus its scale times that of Values.</summary>
internal sealed record Channels(Matrix Values, double[] Means, double[] Scales)
{
    /// <summary>Channels of mean 0 and mean square 1 over the first samples. One that is constant there keeps its units.</summary>
    public static Channels Standard(Matrix channels, int samples)
    {
        var (means, scales) = (new double[channels.Columns], new double[channels.Columns]);
        for (var k = 0; k < channels.Columns; k++)
        {
            var first = channels.Column(k)[..samples].ToArray();
            var mean = means[k] = first[0] + first.Sum(value => (value - first[0]) / samples);
            scales[k] = Size(Array.ConvertAll(first, value => value - mean));
        }

        var values = Algebra.Build(channels.Rows, channels.Columns, (t, k) => (channels[t, k] - means[k]) / scales[k]);
        return new Channels(values, means, scales);
    }

    /// <summary>The root mean square, or 1 in place of zero.</summary>
    public static double Size(ReadOnlySpan<double> values) =>
        Vectors.Norm(values) is > 0 and var norm ? norm / Math.Sqrt(values.Length) : 1;

    /// <summary>The same channels with their values multiplied by a factor each.</summary>
    public Channels Weighted(double[] factors) => new(
        Algebra.Build(Values.Rows, Values.Columns, (t, k) => Values[t, k] * factors[k]),
        Means,
        [.. Scales.Select((scale, k) => scale / factors[k])]);
}
