using Falc.Solver;

namespace Falc.General;

/// <summary>
/// The adaptive schedule, with subproblems as long and as exact as the conditioning asks for. With nearly dependent rows the
/// plain test ends each one at its first step, and the multipliers then swing past their optimum for ever.
/// </summary>
internal sealed class PatientSchedule(AdaptiveModel model) : Schedule
{
    /// <summary>The multiplier updates in a row that may fail to halve the residual before its direction is examined.</summary>
    private const int Patience = 6;

    /// <summary>A residual that Kᵀ shortens by no more than this counts in full.</summary>
    private const double FairGain = 0.05;
    private const double LeastGain = 1e-6;
    private const int LongestWait = 5000;
    private readonly AdaptiveSchedule _plain = new();
    private double _gain = 1;
    private double _milestone = double.PositiveInfinity;
    private int _slowUpdates;

    public double? WarmPenalty => _plain.WarmPenalty;

    public override bool IsMet(int steps, in StepOutcome step)
    {
        // APG needs about 1 / gain steps to make headway, and until then the cap on a subproblem's steps is held off.
        var isEarly = _gain < 1 && steps < Math.Min(5 / _gain, LongestWait) && step.Subgradient > 1e-14;
        return _plain.IsMet(isEarly ? 0 : steps, step with { Residual = _gain * step.Residual });
    }

    public override double? NextPenalty(double penalty, in Assessment state)
    {
        (_milestone, _slowUpdates) = state.Residual < _milestone / 2 ? (state.Residual, 0) : (_milestone, _slowUpdates + 1);
        model.WantsGain = _slowUpdates >= Patience;
        _gain = model.Gain < FairGain ? Math.Max(model.Gain, LeastGain) : 1;
        return _plain.NextPenalty(penalty, state);
    }
}
