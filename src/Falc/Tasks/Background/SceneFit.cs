using Falc.Interop;
using Falc.Models;
using Falc.Solver;

namespace Falc.Tasks;

/// <summary>
/// Finds a <see cref="Scene"/> in a sample of frames. Robust PCA of the probed pixels gives the few courses over time that the
/// background follows, and every pixel is then fitted to those.
/// </summary>
internal sealed class SceneFit(Run run, BackgroundOptions options, int length, int channels, int[] probes)
{
    /// <summary>The median of |x| for a standard normal x.</summary>
    public const double NormalMedian = 0.6745;

    /// <summary>A component is kept if it takes this share of the pixels beyond the noise. A narrower one is a slow object.</summary>
    private const double Breadth = 0.1;
    private const double Strength = 3;

    /// <summary>Each course needs this many frames, or it would take in what moves.</summary>
    private const int FramesPerCourse = 6;

    /// <summary>Whole-numbered pixels have at least this noise, from rounding and compression.</summary>
    private const double RoundingNoise = 1;

    /// <summary>Others have at least this share of the picture's contrast.</summary>
    private const double LeastNoise = 1e-3;

    /// <summary>Sums in single precision leave this share of the largest value as noise.</summary>
    private const double SingleNoise = 1e-6;

    /// <summary>Beyond this, single precision no longer tells whole numbers apart.</summary>
    private const double LargestWhole = 1 << 24;

    /// <summary>
    /// Moving things bring soft shadows and glare. So a deviation counts as at least this share of their own amplitude, as long as
    /// that is no more than the second share of the picture's contrast.
    /// </summary>
    private const double Faint = 0.04;
    private const double FaintContrast = 0.08;

    /// <summary>When more of the pixels than this vary beyond what the sensor explains, the picture itself is in motion.</summary>
    private const double MostRestless = 0.25;

    /// <summary>The pixels that are fitted at once, so that their frames stay in cache.</summary>
    private const int Strip = 8192;
    private readonly float[] _strip = new float[Math.Min(Strip, length) * PixelFit.MostSamples];
    private readonly float[] _spreads = new float[length];
    private float[] _planes = [];

    public Outcome Outcome { get; private set; } = Outcome.Trivial;

    /// <summary>The new scene takes over the memory of the last.</summary>
    public Scene Fit(IReadOnlyList<StoredFrame> frames)
    {
        var probed = new Matrix(probes.Length, frames.Count);
        for (var t = 0; t < frames.Count; t++)
            frames[t].Probed.CopyTo(probed.Column(t));
        var contrast = RobustStatistics.Spread(probed.Values, RobustStatistics.Median(probed.Values));
        var parts = Split(probed);
        var least = LeastNoiseOf(probed, contrast, frames[0].IsBytes);
        var noise = Math.Max(least, RobustStatistics.Spread(parts.Sparse.Values, 0));
        var floor = Math.Max(least, Math.Min(Faint * Amplitude(parts.Sparse), FaintContrast * contrast));
        var courses = Courses(parts, noise);
        var rank = courses.Length / frames.Count;
        MemoryBudget.RequireCells((long)rank * length, _planes.Length < (long)rank * length ? 0.5 : 0, "The background of these frames");
        if (_planes.Length < rank * length)
            _planes = new float[rank * length];
        for (var first = 0; first < length; first += Strip)
        {
            var count = Math.Min(Strip, length - first);
            for (var t = 0; t < frames.Count; t++)
                frames[t].CopyTo(first, _strip.AsSpan(t * count, count));
            run.Workspace.Context.FitPixels(
                _strip.AsSpan(0, frames.Count * count),
                courses,
                (float)(NormalMedian * floor),
                _planes.AsSpan(first),
                length,
                _spreads.AsSpan(first, count));
        }

        // A fit comes closer to its own frames than to others.
        var inverse = (float)(NormalMedian * Math.Sqrt(Math.Max(0.5, 1 - ((double)rank / frames.Count))));
        foreach (ref var spread in _spreads.AsSpan())
            spread = inverse / spread;
        var restless = Math.Max(2 * floor, Roughness(frames[frames.Count / 2]));
        double[] last = [.. Enumerable.Range(1, rank).Select(k => (double)courses[(k * frames.Count) - 1]), 0];
        return new Scene(run.Workspace.Context, _planes, _spreads, probes, last)
        {
            Noise = noise,
            IsTooFine = IsTooFine(probed),
            IsSteady = probes.Count(probe => _spreads[probe] > 0 && _spreads[probe] * restless < 1) <= MostRestless * probes.Length,
        };
    }

    /// <summary>The size above which the sparse part has half its energy: how much moving things differ from the background.</summary>
    private static double Amplitude(Matrix sparse)
    {
        var half = Vectors.Dot(sparse.Values, sparse.Values) / 2;
        var size = Vectors.Largest(sparse.Values);
        while (Vectors.TallyOf(sparse.Values, size).InnerSquares > half)
            size *= 0.8;
        return size;
    }

    /// <summary>Values that are all the same may have differed before they were rounded, if they are large.</summary>
    private static bool IsTooFine(Matrix probed)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in probed.Values)
            (low, high) = (double.MinNumber(low, value), double.MaxNumber(high, value));
        var largest = Vectors.Largest(probed.Values);
        return high > low ? SingleNoise * largest > Faint * (high - low) : largest > LargestWhole;
    }

    private static double LeastNoiseOf(Matrix probed, double contrast, bool isBytes)
    {
        var isWhole = true;
        foreach (var value in isBytes ? [] : probed.Values)
            isWhole &= double.IsInteger(value) || double.IsNaN(value);

        // In a drawing of a few levels, a step of one is no rounding.
        var largest = Vectors.Largest(probed.Values);
        var rounding = isWhole ? Math.Min(RoundingNoise, largest / 16) : 0;
        return Math.Max(Math.Max(rounding, LeastNoise * contrast), Math.Max(SingleNoise * largest, 1e-30));
    }

    /// <summary>The strong components' values over time, one after another.</summary>
    private static float[] Courses(Decomposition parts, double noise)
    {
        var factors = parts.Factors;
        var count = factors.V.Rows;
        var courses = new List<float>();
        for (var k = 0; k < Math.Min(Math.Min(factors.Rank, PixelFit.MostPlanes), Math.Max(1, count / FramesPerCourse)); k++)
        {
            var reach = factors.SingularValues[k] * Vectors.Largest(factors.V.Column(k));
            if (reach * RobustStatistics.SizeAbove(factors.U.Column(k), 1 - Breadth) > Strength * noise)
                courses.AddRange(factors.V.Column(k).ToArray().Select(value => (float)value));
        }

        return courses.Count > 0 ? [.. courses] : [.. Enumerable.Repeat((float)(1 / Math.Sqrt(count)), count)];
    }

    /// <summary>The spread of the steps between neighbours, which a sensor's noise alone makes larger than itself.</summary>
    private double Roughness(StoredFrame frame)
    {
        var pair = new float[channels + 1];
        return RobustStatistics.Spread([.. probes.Where(probe => probe + channels < length).Select(Step)], 0);

        double Step(int probe)
        {
            frame.CopyTo(probe, pair);
            return pair[^1] - pair[0];
        }
    }

    private Decomposition Split(Matrix probed)
    {
        if (Vectors.Largest(probed.Values) == 0)
            probed = new Matrix(probed.Rows, probed.Columns);
        run.History.Clear();
        var parts = RobustPca.Fit(run, probed, options with { TimeLimit = options.TimeLimit + run.Elapsed }, weight: null, noiseShare: 0);
        Outcome = parts.Outcome;
        return parts;
    }
}
