using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// The augmented Lagrangian's subproblem for Newton steps. Every block is an envelope here, also the one whose prox the gradient
/// steps take directly.
/// </summary>
internal sealed class NewtonSubproblem
{
    private readonly ScaledProblem _problem;
    private readonly NewtonSolver _solver;
    private bool _isBegun;

    public NewtonSubproblem(ScaledProblem problem, NewtonSystem system, ReadOnlySpan<double> start)
    {
        _problem = problem;
        _solver = new NewtonSolver(problem, system);
        start.CopyTo(_solver.X);
    }

    /// <summary>The steps on the subproblem under way, or on the last one.</summary>
    public int Steps { get; private set; }

    public StepOutcome Advance(double penalty)
    {
        if (!_isBegun)
            Begin(penalty);
        Steps++;
        var remaining = _solver.Step(reach: 1 + Vectors.Norm(_solver.X));
        var residual = 0.0;
        var rounding = 0.0;
        foreach (var envelope in _solver.Envelopes)
        {
            var change = envelope.Block.NextMultiplier;
            Vectors.Combine(1, envelope.Rest, -1, envelope.Block.Multiplier, change);
            residual = double.Hypot(residual, Vectors.Norm(change));
            rounding += envelope.Rounding();
        }

        return new StepOutcome(Vectors.Norm(_solver.Gradient) <= rounding ? 0 : remaining, residual, IsUphill: false);
    }

    /// <summary>
    /// Gives each block its slack and next multiplier, and writes the iterate. That is the proximal block's slack where there is
    /// one, which has its exact zeros or lies exactly in its set.
    /// </summary>
    public void Finish(Span<double> x)
    {
        foreach (var envelope in _solver.Envelopes)
        {
            envelope.Rest.CopyTo(envelope.Block.Multiplier, 0);
            envelope.Prox.CopyTo(envelope.Block.Slack, 0);
            envelope.Block.SlackValue = envelope.Value;
        }

        (_problem.Proximal?.Slack ?? _solver.X).CopyTo(x);
        if (_problem.Proximal?.Offset is { } offset)
            Vectors.Add(1, offset, x);
        _isBegun = false;
    }

    private void Begin(double penalty)
    {
        foreach (var envelope in _solver.Envelopes)
        {
            envelope.Block.Evaluate(_solver.X, envelope.Argument);
            Vectors.Add(1, envelope.Block.Multiplier, envelope.Argument);
            envelope.Step = penalty * envelope.Block.Weight;
        }

        _problem.Smooth.Evaluate(_solver.X, _solver.SmoothGradient);
        Vectors.Scale(penalty, _solver.SmoothGradient, _solver.SmoothGradient);
        _solver.Begin(penalty * _problem.Smooth.StrongConvexity);
        _isBegun = true;
        Steps = 0;
    }
}
