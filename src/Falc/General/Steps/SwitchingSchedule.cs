using Falc.Solver;

namespace Falc.General;

/// <summary>
/// The adaptive schedule while the model takes gradient steps. Newton steps solve each subproblem nearly exactly whatever its
/// penalty, so from then on the penalty falls, as fast as the subproblems stay short.
/// </summary>
internal sealed class SwitchingSchedule(AdaptiveModel model, double wantedGap) : Schedule
{
    /// <summary>A subproblem ends when its remaining fall is within this share, squared, of the multipliers' move.</summary>
    private const double InnerTolerance = 0.1;
    private const int MostSteps = 50;
    private const int ShortSubproblem = 8;
    private const int LongSubproblem = 25;

    /// <summary>The gradient steps of a subproblem that was too easy, and the balance that then lowers the penalty.</summary>
    private const int InstantSubproblem = 2;
    private const double SlowFall = 0.4;
    private const double Hurry = 0.2;

    /// <summary>A multiplier is a difference of numbers of unit size over the penalty, so a smaller one leaves it no digits.</summary>
    private const double SmallestPenalty = 1e-13;

    /// <summary>Once the residual is this small, a dual residual this many times larger is that loss of digits setting in.</summary>
    private const double SmallResidual = 1e-6;
    private const double Lopsided = 1e4;

    /// <summary>The subproblems in a row that may come no closer before the search for a certificate, and before the end.</summary>
    private const int Suspicion = 6;
    private const int Patience = 25;
    private readonly AdaptiveSchedule _plain = new();
    private (double Residual, double Gap) _milestone = (double.PositiveInfinity, double.PositiveInfinity);
    private double _idleObjective;
    private double _lastResidual;
    private double? _firstPenalty;
    private int _idle;
    private int _steps;

    /// <summary>A warm start begins with gradient steps, and so needs their penalty.</summary>
    public double? WarmPenalty => _plain.WarmPenalty;

    public override bool IsMet(int steps, in StepOutcome step) => model.Newton.IsChosen
        ? step.Subgradient <= InnerTolerance * step.Residual || model.NewtonSteps >= MostSteps
        : _plain.IsMet(_steps = steps, step);

    public override double? NextPenalty(double penalty, in Assessment state)
    {
        if (!model.Newton.IsChosen)
            return _plain.NextPenalty(penalty, model.Problem.IsSparseRecovery ? Hurried(penalty, state) : state);
        CountIdle(state);
        model.Newton.IsInTrouble = _idle == Suspicion || model.NewtonSteps >= MostSteps;
        var isLopsided = state is { Residual: > 0 and <= SmallResidual, Balance: > Lopsided };
        var factor = isLopsided ? 2 : model.NewtonSteps switch
        {
            >= MostSteps => 2,
            > LongSubproblem => 1,
            > ShortSubproblem => 0.5,
            _ => 0.25,
        };
        return _idle < Patience ? Math.Max(Math.Min(penalty, SmallestPenalty), factor * penalty) : null;
    }

    /// <summary>
    /// In sparse recovery, a smaller penalty costs nothing while subproblems end at once and the residual still falls slowly. On
    /// other problems, or once it has fallen further than the residual, it can freeze the iterate.
    /// </summary>
    private Assessment Hurried(double penalty, in Assessment state)
    {
        var isSlack = _steps <= InstantSubproblem && state.Residual > SlowFall * _lastResidual;
        _lastResidual = state.Residual;
        _firstPenalty ??= penalty;
        var isAhead = penalty < _firstPenalty * state.Residual;
        return isAhead || _steps > 2 * InstantSubproblem ? state : state with { Balance = Math.Min(state.Balance, isSlack ? Hurry : 1) };
    }

    /// <summary>An objective that is still on its way is progress too, though the gap may not show it.</summary>
    private void CountIdle(in Assessment state)
    {
        var isCloser = state.Residual < _milestone.Residual / 2 || state.Gap < _milestone.Gap / 2;
        if (isCloser)
            _milestone = (Math.Min(state.Residual, _milestone.Residual), Math.Min(state.Gap, _milestone.Gap));
        var hasMoved = Math.Abs(state.Objective - _idleObjective) > wantedGap * Math.Abs(state.Objective);
        _idle = isCloser || (hasMoved && _idle + 1 == Patience) ? 0 : _idle + 1;
        _idleObjective = _idle == 0 ? state.Objective : _idleObjective;
    }
}
