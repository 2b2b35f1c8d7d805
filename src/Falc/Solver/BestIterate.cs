namespace Falc.Solver;

/// <summary>Has the model keep its best iterate, and notices when none has come closer to the tolerances for a long time.</summary>
internal sealed class BestIterate(Model model, Run run)
{
    private const int Patience = 2000;
    private const double RealProgress = 0.95;
    private readonly int _firstStep = run.Iterations;
    private double _keptMerit = double.NaN;
    private double _milestone = double.PositiveInfinity;
    private int _milestoneSteps;

    public Assessment State { get; private set; }

    public bool HasStalled { get; private set; }

    public void Offer(in Assessment state, bool isOptimal)
    {
        var distance = Math.Max(state.Residual / run.Options.Tolerance, state.Gap / run.Options.Gap);
        var merit = model.IsAlwaysFeasible ? state.Objective : distance;
        if (isOptimal || merit <= _keptMerit || double.IsNaN(_keptMerit))
        {
            model.KeepIterate();
            State = state;
            _keptMerit = merit;
        }

        var steps = run.Iterations - _firstStep;
        if (distance < RealProgress * _milestone)
            (_milestone, _milestoneSteps) = (distance, steps);
        HasStalled = double.IsNaN(distance) || steps > Patience + (4L * _milestoneSteps);
    }
}
