using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// The general problem with its slacks minimized exactly: each coupled block becomes a Moreau envelope, whose gradient is
/// Kᵀ(v − prox(v)) at v = K x − c + λθ.
/// </summary>
internal sealed class AdaptiveModel : CompositeModel
{
    private readonly WorkingSet? _workingSet;
    private readonly StepLength _stepLength = new();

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

    /// <summary>Whether multiplier updates measure <see cref="Gain"/>, which costs a product with each operator.</summary>
    public bool WantsGain { get; set; }

    /// <summary>‖Kᵀ r‖ / ‖r‖ for the last measured change r of the multipliers. With nearly dependent rows it is tiny.</summary>
    public double Gain { get; private set; } = 1;

    public override StepOutcome Advance(double momentum)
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

    public override Assessment UpdateMultipliers()
    {
        PrepareSplits();
        foreach (var block in Problem.Coupled)
        {
            Vectors.Combine(1, block.Image, 1, block.Multiplier, block.NextMultiplier);
            block.Split(Penalty);
            block.AcceptMultiplier();
        }

        if (WantsGain && _workingSet is null)
            Gain = MeasureGain();
        var state = Assess(workingSet: _workingSet is null ? default : _workingSet.Columns);
        _workingSet?.Review();
        return state;
    }

    public override void SetPenalty(double penalty)
    {
        foreach (var block in Problem.All)
            Vectors.Scale(penalty / Penalty, block.Multiplier, block.Multiplier);
        Penalty = penalty;
    }

    /// <summary>Needs the multipliers from before the update in <see cref="Block.NextMultiplier"/>.</summary>
    private double MeasureGain()
    {
        var length = 0.0;
        Array.Clear(Gradient);
        foreach (var block in Problem.Coupled)
        {
            Vectors.Add(-1, block.Multiplier, block.NextMultiplier);
            block.Adjoint(block.NextMultiplier, Scratch);
            Vectors.Add(1, Scratch, Gradient);
            length = double.Hypot(length, Vectors.Norm(block.NextMultiplier));
        }

        return length > 0 ? Vectors.Norm(Gradient) / length : 1;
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
