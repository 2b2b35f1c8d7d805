using System.Numerics;
using Falc.Interop;

namespace Falc.Tasks;

/// <summary>How a frame's light mixes a scene's planes, with an offset last, and how well that explains the frame.</summary>
/// <param name="Coefficients">The weight of each plane, and the offset.</param>
/// <param name="NoiseFactor">The frame's noise over that of the frames that the scene was fitted to.</param>
/// <param name="Unexplained">The share of the probed pixels that lie far from the background, or have none yet.</param>
internal readonly record struct Lighting(double[] Coefficients, double NoiseFactor, double Unexplained);

/// <summary>A background: a few pictures whose mixes cover its changes of light, and each pixel's own noise.</summary>
internal sealed class Scene
{
    /// <summary>A frame may be this much quieter or noisier than the sample, as with its brightness or its compression.</summary>
    private const double Quietest = 0.7;
    private const double Noisiest = 2.5;
    private const double Far = 4;
    private readonly float[] _planes;
    private readonly float[] _precisions;
    private readonly double[] _probePrecisions;
    private readonly int[] _unseenProbes;
    private readonly double[] _scaled;
    private readonly RobustRegression _regression;
    private double[] _start;

    /// <summary>A precision is the reciprocal of a standard deviation.</summary>
    public Scene(NativeContext context, float[] planes, float[] precisions, int[] probes, double[] start)
    {
        _planes = planes;
        _precisions = precisions;
        _start = start;
        _probePrecisions = Array.ConvertAll(probes, probe => (double)precisions[probe]);
        _unseenProbes = [.. Enumerable.Range(0, probes.Length).Where(row => _probePrecisions[row] == 0)];
        _scaled = new double[probes.Length];
        var design = new Matrix(probes.Length, start.Length);
        for (var k = 0; k < start.Length; k++)
        {
            for (var row = 0; row < probes.Length; row++)
                design[row, k] = _probePrecisions[row] * (k < Rank ? planes[(k * precisions.Length) + probes[row]] : 1);
        }

        _regression = new RobustRegression(context, design);
    }

    public int Rank => _start.Length - 1;

    /// <summary>The standard deviation of a usual pixel.</summary>
    public required double Noise { get; init; }

    /// <summary>False when the picture as a whole seems to move.</summary>
    public required bool IsSteady { get; init; }

    /// <summary>True when the values differ by too little of their size for single precision.</summary>
    public required bool IsTooFine { get; init; }

    public Lighting Explain(StoredFrame frame)
    {
        double[] coefficients = [.. _start];
        Vectors.Multiply(1, _probePrecisions, frame.Probed, _scaled);
        var factor = Math.Clamp(_regression.Fit(_scaled, coefficients) / SceneFit.NormalMedian, Quietest, Noisiest);
        var unexplained = Vectors.TallyOf(_regression.Errors, Far).OuterCount;
        foreach (var row in _unseenProbes)
            unexplained += double.IsNaN(frame.Probed[row]) ? 0 : 1;
        return new Lighting(coefficients, factor, unexplained / _scaled.Length);
    }

    /// <summary>Gives a frame's background, and the squares of its distances from it in standard deviations.</summary>
    public void Render(in Lighting lighting, ReadOnlySpan<float> frame, Span<float> background, Span<float> squares)
    {
        _start = lighting.Coefficients;
        var length = frame.Length;
        Span<float> weights = stackalloc float[_start.Length];
        for (var k = 0; k < weights.Length; k++)
            weights[k] = (float)_start[k];
        var at = 0;
        for (; at + Vector<float>.Count <= length; at += Vector<float>.Count)
        {
            var sum = new Vector<float>(weights[^1]);
            for (var k = 0; k < weights.Length - 1; k++)
                sum += weights[k] * new Vector<float>(_planes, (k * length) + at);
            var distance = (new Vector<float>(frame[at..]) - sum) * new Vector<float>(_precisions, at);
            sum.CopyTo(background[at..]);
            (distance * distance).CopyTo(squares[at..]);
        }

        for (; at < length; at++)
        {
            background[at] = weights[^1];
            for (var k = 0; k < Rank; k++)
                background[at] += weights[k] * _planes[(k * length) + at];
            squares[at] = MathF.Pow((frame[at] - background[at]) * _precisions[at], 2);
        }
    }
}
