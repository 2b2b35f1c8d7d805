using Falc.Solver;

namespace Falc.Composite;

/// <summary>
/// The published schedule: λ, ε, τ and ξ all fall geometrically, and a subproblem ends by ITERstop or GRADstop. One τ serves X
/// and s together, because a τ of its own for s is zero for good once s starts at a stationary point.
/// </summary>
internal sealed class GeometricSchedule(PaperModel model, PaperSchedule constants, PaperStart start) : Schedule
{
    /// <summary>Sizes below this, in data of unit size, are rounding error.</summary>
    private const double Rounding = 1e-15;
    private readonly double _tauFactor = constants.SubgradientFactor ?? start.ToleranceFactor ?? Math.Pow(constants.PenaltyFactor, 2);
    private readonly double _xiFactor = constants.ProjectionFactor ?? start.ToleranceFactor ?? Math.Pow(constants.PenaltyFactor, 2);
    private double _epsilon = 0.99 * model.Penalty * model.StartLevel;
    private double _tau = double.PositiveInfinity;
    private double _xi = double.PositiveInfinity;
    private double _stepBound;

    public override bool RestartsMomentum => false;

    public override bool IsMet(int steps, in StepOutcome step)
    {
        if (steps == 1)
        {
            // The paper sets the tolerances from a trial step, which is the subproblem's first step.
            _tau = Tighten(_tau, _tauFactor, constants.SubgradientShare * step.Subgradient);
            _xi = Tighten(_xi, _xiFactor, (double.IsFinite(_xi) ? 1 : constants.ProjectionShare) * step.Projection);
            _stepBound = model.StepBound(_epsilon);
        }

        return steps >= _stepBound || (step.Subgradient <= Math.Max(_tau, Rounding) && step.Projection <= Math.Max(_xi, Rounding));
    }

    public override double? NextPenalty(double penalty, in Assessment state)
    {
        _epsilon *= constants.PenaltyFactor * constants.PenaltyFactor;
        return penalty > Rounding ? constants.PenaltyFactor * penalty : null;
    }

    /// <summary>A measure that happens to be zero says nothing about the subproblems to come, and does not lower the tolerance.</summary>
    private static double Tighten(double tolerance, double factor, double measured) =>
        measured > 1e3 * Rounding ? Math.Min(factor * tolerance, measured) : factor * tolerance;
}
