using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// Sweeps until their aim is met. They give up on nearly dependent columns, which need the general solver's Newton steps.
/// </summary>
internal sealed class LassoSchedule(LassoModel model) : Schedule
{
    private const int LongestSubproblem = 100;
    private const int MostSteps = 1000;
    private int _steps;

    public override bool IsMet(int steps, in StepOutcome step)
    {
        _steps++;
        return step.Subgradient <= step.Residual || steps >= LongestSubproblem;
    }

    public override double? NextPenalty(double penalty, in Assessment state) => model.IsFull || _steps >= MostSteps ? null : penalty;
}
