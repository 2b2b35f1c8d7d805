using Falc.Solver;

namespace Falc.General;

/// <summary>
/// Decides when a solve turns to Newton steps: once its gradient steps have cost about as much as a whole Newton solve would, so
/// that an easy problem loses nothing and a hard one little. Costs are estimated from sizes, so that results repeat.
/// </summary>
internal sealed class NewtonPlan
{
    /// <summary>
    /// The Newton steps whose cost the gradient steps may spend first: those of a usual Newton solve, or fewer where a wrong choice
    /// costs little.
    /// </summary>
    private const double StepsToMatch = 100;
    private const double CheapStepsToMatch = 25;
    private const int FewestGradientSteps = 20;

    /// <summary>Work in nanoseconds that any proof may take, and that one may take without which there would be no bound.</summary>
    private const double Negligible = 3e6;
    private const double WorthABound = 3e8;
    private const double Little = 1e8;
    private readonly ScaledProblem _problem;
    private readonly Run _run;
    private readonly double _planningWork;
    private readonly double _splitWork;
    private readonly double _gradientWork;
    private bool? _isPossible;
    private long _gradientSteps;

    public NewtonPlan(ScaledProblem problem, Run run)
    {
        _problem = problem;
        _run = run;
        _planningWork = NewtonSystem.PlanningWork(problem);
        _gradientWork = (12.0 * problem.Size) + 1000;
        foreach (var block in problem.All)
        {
            _splitWork += block.Function.Work(block.Size) + block.Size + 100;
            _gradientWork += block.Function.Work(
                block.Size) + (block == problem.Proximal ? 0 : (3 * block.Map.Work) + (6.0 * block.Size) + 700);
        }
    }

    public NewtonSystem System => field ??= new NewtonSystem(_problem, _run.Workspace);

    public bool IsChosen { get; private set; }

    /// <summary>Whether the last Newton subproblem did not go as one of a solvable problem does.</summary>
    public bool IsInTrouble { get; set; }

    /// <summary>Every function must know its curvature, and the published schedule stays as it is.</summary>
    private bool IsPossible => _isPossible ??= _run.Options.PaperSchedule is null && _problem.Smooth.IsQuadratic
        && Array.TrueForAll(_problem.All, block => block.Function.NewCurvature(block.Size) is not null);

    private double Spent => _gradientSteps * _gradientWork;

    /// <summary>A step solves one system and splits each block a few times.</summary>
    private double StepWork => System.Work + (5 * _splitWork);

    /// <summary>Whether the next step is a Newton step. If not, it counts as one more gradient step.</summary>
    public bool IsChosenNext()
    {
        var steps = Spent < Little ? CheapStepsToMatch : StepsToMatch;
        IsChosen = IsChosen || (++_gradientSteps > FewestGradientSteps && Spent > steps * 5 * _splitWork
            && Spent > 4 * _planningWork && IsPossible && Spent > steps * StepWork);
        return IsChosen;
    }

    /// <summary>Whether a few Newton steps for a proof are cheap enough, which is more readily so where it gives the only bound.</summary>
    public bool Affords(bool isForBound)
    {
        var budget = isForBound ? Math.Max(WorthABound, Spent) : Math.Max(Negligible, Spent / 10);
        return IsChosen
            || (_planningWork + (20 * _splitWork) <= budget && IsPossible && System.IsFactorized
                && 4 * StepWork <= budget);
    }

    /// <summary>Turns to Newton steps now, as a proof needs a better iterate.</summary>
    public void Choose() => IsChosen = true;
}
