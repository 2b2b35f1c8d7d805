using Falc.Solver;

namespace Falc.Models;

/// <summary>Statistics that outliers do not move. They skip NaN, and read a seeded sample of a long list.</summary>
internal static class RobustStatistics
{
    private const int MostSamples = 4001;

    /// <summary>The median of |x| for a standard normal x.</summary>
    private const double NormalMedian = 0.6745;

    public static double Median(ReadOnlySpan<double> values) => Middle(Sample(values, MostSamples));

    /// <summary>The standard deviation about a center that the median distance from it implies.</summary>
    public static double Spread(ReadOnlySpan<double> values, double center, int samples = MostSamples) =>
        Middle(Sample(values, samples).ConvertAll(value => Math.Abs(value - center))) / NormalMedian;

    /// <summary>The size that this share of the values do not exceed.</summary>
    public static double SizeAbove(ReadOnlySpan<double> values, double share)
    {
        var sizes = Sample(values, MostSamples).ConvertAll(Math.Abs);
        sizes.Sort();
        return sizes.Count == 0 ? 0 : sizes[(int)(share * (sizes.Count - 1))];
    }

    /// <summary>The places that these statistics read in a list of this length.</summary>
    public static long[] Draws(long length, int most = MostSamples)
    {
        var random = new SeededRandom(1);
        var places = new long[Math.Min(most, length)];
        for (var k = 0; k < places.Length; k++)
            places[k] = length <= most ? k : (long)(random.Uniform() * length);
        return places;
    }

    private static List<double> Sample(ReadOnlySpan<double> values, int most)
    {
        var sample = new List<double>();
        foreach (int place in Draws(values.Length, most))
        {
            if (!double.IsNaN(values[place]))
                sample.Add(values[place]);
        }

        return sample;
    }

    private static double Middle(List<double> values)
    {
        values.Sort();
        return values.Count == 0 ? 0 : (values[values.Count / 2] / 2) + (values[(values.Count - 1) / 2] / 2);
    }
}
