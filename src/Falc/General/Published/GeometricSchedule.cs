using Falc.Solver;

namespace Falc.General;

/// <summary>
/// The published schedule: λ, ε, τ and ξ all fall geometrically, and a subproblem ends by ITERstop or GRADstop. One τ serves X
/// and s together, because a τ of its own for s is zero for good once s starts at a stationary point; for the same reason ξ is
/// never taken below τ. Where the paper would stop, λ rests and the tolerances fall on until the gap is closed.
/// </summary>
internal sealed class GeometricSchedule(PaperModel model, PaperSchedule constants, PaperStart start, double tolerance) : Schedule
{
    /// <summary>Sizes below this, in data of unit size, are rounding error.</summary>
    private const double Rounding = 1e-15;
    private const int ShortestCap = 1000;
    private readonly double _tauFactor = constants.SubgradientFactor ?? start.ToleranceFactor ?? (constants.PenaltyFactor / 4);
    private readonly double _xiFactor = constants.ProjectionFactor ?? start.ToleranceFactor ?? (constants.PenaltyFactor / 4);
    private double _epsilon = 0.99 * model.Penalty * model.StartLevel;
    private double _tau = double.PositiveInfinity;
    private double _xi = double.PositiveInfinity;
    private double _stepBound;
    private int _steps;

    public override bool RestartsMomentum => false;

    public override bool IsMet(int steps, in StepOutcome step)
    {
        if (steps == 1)
        {
            // The paper sets the tolerances from a trial step, which is the subproblem's first step.
            _tau = Tighten(_tau, _tauFactor, constants.SubgradientShare * step.Subgradient);
            _xi = Tighten(_xi, _xiFactor, (double.IsFinite(_xi) ? 1 : constants.ProjectionShare) * step.Projection);

            // Where the paper has no bound, a subproblem may have no minimum, and the outer loop must get a turn to find that out.
            _stepBound = model.StepBound(_epsilon) is var bound && double.IsFinite(bound) ? bound : ShortestCap + _steps;
        }

        _steps++;
        var tau = Math.Max(_tau, Rounding);
        return steps >= _stepBound || (step.Subgradient <= tau && step.Projection <= Math.Max(_xi, tau));
    }

    public override double? NextPenalty(double penalty, in Assessment state)
    {
        _epsilon *= constants.PenaltyFactor * constants.PenaltyFactor;
        if (state.Residual <= tolerance)
            return _tau > Rounding ? penalty : null;
        return penalty > Rounding ? constants.PenaltyFactor * penalty : null;
    }

    /// <summary>A measure that happens to be zero says nothing about the subproblems to come, and does not lower the tolerance.</summary>
    private static double Tighten(double limit, double factor, double measured) =>
        measured > 1e3 * Rounding ? Math.Min(factor * limit, measured) : factor * limit;
}
