namespace Falc.Solver;

/// <summary>
/// The default schedule. A subproblem ends on a relative test, and the penalty follows the balance of the dual and primal
/// residuals: a penalty that only falls freezes the iterate before it is optimal.
/// </summary>
/// <param name="innerTolerance">The subgradient, as a multiple of the constraint residual, at which a subproblem ends (σ).</param>
internal sealed class AdaptiveSchedule(double innerTolerance) : Schedule
{
    private static readonly double Fall = Knob.Get("FALL", 0.4);
    private static readonly double Rise = Knob.Get("RISE", 1.5);
    private static readonly double Band = Knob.Get("BAND", 5);
    private static readonly double Hasty = Knob.Get("HASTY", 0.15);
    private static readonly double Dwell = Knob.Get("DWELL", 1);
    private const double Range = 1e13;
    private const int ShortestCap = 40;
    private double _first;
    private int _totalSteps;
    private int _cap = ShortestCap;
    private int _direction;
    private int _reversals;
    private int _sinceChange;

    /// <summary>The last penalty before the closing fall: the one for a warm start to begin with.</summary>
    public double? WarmPenalty { get; private set; }

    public override bool IsMet(int steps, in StepOutcome step)
    {
        // A subproblem without a constraint residual would never end, so the outer loop gets a turn at growing intervals.
        _totalSteps++;
        return step.Subgradient <= innerTolerance * step.Residual || step.Subgradient == 0 || steps >= _cap;
    }

    public override double? NextPenalty(double penalty, in Assessment state)
    {
        _first = _first > 0 ? _first : penalty;
        _cap = ShortestCap + (_totalSteps / 4);
        if (!state.IsGapClosed)
            WarmPenalty = penalty;
        var factor = state.IsGapClosed ? Fall : Balancing(state.Balance);
        return Math.Clamp(penalty * factor, _first / Range, _first * Range);
    }

    private double Balancing(double balance)
    {
        var direction = balance < 1 ? -1 : balance > Band ? 1 : 0;

        // Each reversal lengthens the wait before the next change, so the penalty cannot swing for ever.
        if (direction == 0 | _sinceChange++ < _reversals * Dwell)
            return 1;
        if (direction == -_direction)
            _reversals++;
        (_direction, _sinceChange) = (direction, 0);
        return direction > 0 ? Rise : _reversals == 0 && balance < 0.01 ? Hasty : Fall;
    }
}

internal static class Knob
{
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable("K_" + name) is { } t ? double.Parse(t, System.Globalization.CultureInfo.InvariantCulture) : value;
}
