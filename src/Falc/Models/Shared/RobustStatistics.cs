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

    private static List<double> Sample(ReadOnlySpan<double> values, int most)
    {
        var sample = new List<double>();
        var random = new SeededRandom(1);
        for (var k = 0; k < Math.Min(most, values.Length); k++)
        {
            var index = values.Length <= most ? k : (int)(random.Uniform() * values.Length);
            if (!double.IsNaN(values[index]))
                sample.Add(values[index]);
        }

        return sample;
    }

    private static double Middle(List<double> values)
    {
        values.Sort();
        return values.Count == 0 ? 0 : (values[values.Count / 2] / 2) + (values[(values.Count - 1) / 2] / 2);
    }
}
