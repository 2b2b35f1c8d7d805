using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// The general problem with its slacks minimized exactly: each coupled block becomes a Moreau envelope, whose gradient is
/// Kᵀ(v − prox(v)) at v = K x − c + λθ. It takes proximal gradient steps until Newton steps promise to be cheaper.
/// </summary>
internal sealed class AdaptiveModel : CompositeModel
{
    private readonly WorkingSet? _workingSet;
    private readonly StepLength _stepLength = new();
    private NewtonSubproblem? _newton;

    public AdaptiveModel(ScaledProblem problem, Run run, WarmStart? warmStart)
        : base(problem, run)
    {
        _workingSet = WorkingSet.For(problem);
        if (warmStart is not null)
        {
            Restore(warmStart);
            return;
        }

        StartAt(Scratch);
        Penalty = FirstPenalty();
    }

    /// <summary>The Newton steps on the subproblem under way.</summary>
    public int NewtonSteps => _newton?.Steps ?? 0;

    public override StepOutcome Advance(double momentum)
    {
        if (!Newton.IsChosenNext())
            return GradientStep(momentum);
        _newton ??= new NewtonSubproblem(Problem, Newton.System, X);
        return _newton.Advance(Penalty);
    }

    public override Assessment UpdateMultipliers()
    {
        SplitIterate();
        var workingSet = _newton is null ? _workingSet : null;
        var state = Assess(workingSet: workingSet is null ? default : workingSet.Columns);
        workingSet?.Review(Penalty);
        return state;
    }

    public override void SetPenalty(double penalty)
    {
        foreach (var block in Problem.All)
            Vectors.Scale(penalty / Penalty, block.Multiplier, block.Multiplier);
        Penalty = penalty;
    }

    /// <summary>Ends a subproblem: each block gets its slack and its next multiplier at the iterate.</summary>
    public void SplitIterate()
    {
        if (_newton is not null)
        {
            _newton.Finish(Scratch);
            StartAt(Scratch);
            return;
        }

        PrepareSplits();
        foreach (var block in Problem.Coupled)
        {
            Vectors.Combine(1, block.Image, 1, block.Multiplier, block.NextMultiplier);
            block.Split(Penalty);
            block.AcceptMultiplier();
        }
    }

    private StepOutcome GradientStep(double momentum)
    {
        Extrapolate(momentum);
        var residual = 0.0;
        foreach (var block in Problem.Coupled)
        {
            Vectors.Combine(1 + momentum, block.Image, -momentum, block.LastImage, block.NextMultiplier);
            Vectors.Add(1, block.Multiplier, block.NextMultiplier);
            block.Split(Penalty);
            block.Adjoint(block.NextMultiplier, Scratch, _workingSet is null ? default : _workingSet.Columns);
            Vectors.Add(1, Scratch, Gradient);
            Vectors.Add(-1, block.Multiplier, block.NextMultiplier);
            residual += Vectors.Dot(block.NextMultiplier, block.NextMultiplier);
        }

        _workingSet?.Observe(X, Gradient, Penalty);
        double move, rise;
        do
        {
            Lipschitz = _stepLength.Lipschitz;
            Descend();
            rise = MeasureMove() + EnvelopeRise(momentum);
            move = Vectors.Dot(Scratch, Scratch);
        }
        while (!_stepLength.Accepts(move > 0 ? rise / move : 0));
        return new StepOutcome(Math.Sqrt(Lipschitz * move), Math.Sqrt(residual), Accept());
    }

    /// <summary>An envelope's gradient changes no faster than its argument, so this bounds twice its rise above the tangent.</summary>
    private double EnvelopeRise(double momentum)
    {
        var rise = 0.0;
        foreach (var block in Problem.Coupled)
        {
            var change = block.NextMultiplier;
            Vectors.Combine(1 + momentum, block.Image, -momentum, block.LastImage, change);
            Vectors.Add(-1, block.NextImage, change);
            var length = Vectors.Norm(block.Image) + Vectors.Norm(block.Offset) + Vectors.Norm(X);
            rise += StepLength.AboveRounding(Vectors.Dot(change, change), length);
        }

        return rise;
    }

    /// <summary>
    /// The data has length near 1 and the weights are at most 1, so this penalty shrinks typical cells by about their size.
    /// </summary>
    private double FirstPenalty() =>
        2 / Math.Sqrt(Problem.Source.Columns > 1 ? Math.Min(Problem.Source.Rows, Problem.Source.Columns) : Problem.Size);
}
