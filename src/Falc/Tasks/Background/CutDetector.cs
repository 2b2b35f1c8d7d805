using Falc.Interop;
using Falc.Models;

namespace Falc.Tasks;

/// <summary>Tells a cut from a change of light, by what a gain and an offset leave of the step from one frame to the next.</summary>
internal sealed class CutDetector
{
    /// <summary>A cut leaves this share of the picture's contrast, and this many times what the step before it left.</summary>
    private const double LeastShare = 0.2;
    private const double LeastJump = 4;
    private readonly Matrix _design;
    private readonly RobustRegression _regression;
    private double _lastStep = double.PositiveInfinity;

    public CutDetector(NativeContext context, int probes)
    {
        _design = new Matrix(probes, 2);
        _design.Column(1).Fill(1);
        _regression = new RobustRegression(context, _design);
    }

    public bool IsCut(StoredFrame before, StoredFrame after)
    {
        Vectors.Threshold(before.Probed, 0, 0, _design.Column(0));
        var step = _regression.Fit(after.Probed, [1, 0]);
        var isJump = step > LeastJump * _lastStep;

        // Repeated frames make steps of nothing, so the usual step is forgotten only slowly.
        _lastStep = double.IsFinite(_lastStep) ? Math.Max(step, _lastStep * 0.8) : step;
        return isJump
            && step > LeastShare * SceneFit.NormalMedian * RobustStatistics.Spread(after.Probed, RobustStatistics.Median(after.Probed));
    }
}
