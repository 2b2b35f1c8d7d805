using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>The dual objective of polished multipliers, less an allowance for their imbalance, and their backward error.</summary>
internal readonly record struct Polished(double Value, double BackwardError)
{
    /// <summary>The backward error that counts as rounding error.</summary>
    public const double Balanced = 1e-12;

    public double? Bound => BackwardError <= Balanced ? Value : null;
}

/// <summary>
/// Moves nearly balanced multipliers to ones that balance to rounding error, whose dual objective is then a bound. It solves one
/// more subproblem, from a point that meets every block's slack exactly, with a penalty so large that nothing cancels.
/// </summary>
internal sealed class DualPolish(ScaledProblem problem, NewtonSystem system, Workspace workspace)
{
    /// <summary>The share of the largest multiplier that counts as rounding error.</summary>
    private const double Zero = 2e-15;

    /// <summary>The penalty, as a multiple of the iterate's size.</summary>
    private const double Softness = 1e2;
    private const int MostSteps = 12;

    /// <summary>The steps without progress after which a cone's multipliers are given up, as they may have no room to move in.</summary>
    private const int Patience = 4;

    /// <summary>What is left of the imbalance is priced at an optimum this many times the iterate.</summary>
    private const double Distance = 10;
    private readonly NewtonSolver _solver = new(problem, system);
    private readonly BackwardError _backwardError = new(problem, workspace);
    private readonly double[] _back = new double[problem.Size];
    private double _penalty;

    /// <summary>Polishes the blocks' multipliers λθ.</summary>
    public Polished Run(ReadOnlySpan<double> x, double penalty)
    {
        Begin(x, penalty);
        var error = Measure();
        var milestone = (Error: error, Steps: 0);
        for (var steps = 1; steps <= MostSteps && error > Polished.Balanced / 100; steps++)
        {
            var before = Vectors.Norm(_solver.Gradient);
            _solver.Step(reach: _penalty);
            error = Measure();
            milestone = error < milestone.Error / 2 ? (error, steps) : milestone;
            var isSettled = error <= Polished.Balanced && !(Vectors.Norm(_solver.Gradient) < before / 10);
            if (isSettled || (!problem.IsPolyhedral && steps >= milestone.Steps + Patience))
                break;
        }

        var value = 0.0;
        var size = 0.0;
        _solver.SmoothGradient.CopyTo(_solver.Gradient, 0);
        foreach (var envelope in _solver.Envelopes)
        {
            value += envelope.Block.DualValue(envelope.Rest, _penalty, envelope.Prox, envelope.Value);
            size += envelope.Block.Stretch * Vectors.Norm(envelope.Rest);
            envelope.Block.Adjoint(envelope.Rest, _back);
            Vectors.Add(1, _back, _solver.Gradient);
        }

        return new Polished((value - Allowance(x, size)) / _penalty, Measure());
    }

    /// <summary>Replaces the blocks' multipliers by the polished ones, for this penalty.</summary>
    public void Export(double penalty)
    {
        foreach (var envelope in _solver.Envelopes)
            Vectors.Scale(penalty / _penalty, envelope.Rest, envelope.Block.Multiplier);
    }

    private void Begin(ReadOnlySpan<double> x, double penalty)
    {
        _penalty = Units.For(Softness * Math.Max(1, Vectors.Largest(x)));
        foreach (var envelope in _solver.Envelopes)
        {
            Vectors.Combine(1, envelope.Block.Slack, _penalty / penalty, envelope.Block.Multiplier, envelope.Argument);
            envelope.Step = _penalty * envelope.Block.Weight;
        }

        Array.Clear(_solver.X);
        problem.Smooth.Evaluate(_solver.X, _solver.SmoothGradient);
        Vectors.Scale(_penalty, _solver.SmoothGradient, _solver.SmoothGradient);
        _solver.Begin(convexity: 0);
    }

    private double Measure() => _backwardError.Of(_solver.Gradient, _solver.SmoothGradient, k => _solver.Envelopes[k].Rest, Zero);

    /// <summary>What the remaining imbalance, and the rounding of whitened operators, may have added to the dual objective.</summary>
    private double Allowance(ReadOnlySpan<double> x, double multipliers)
    {
        Vectors.Multiply(1, _solver.Gradient, x, _back);
        var allowance = Distance * Vectors.AbsoluteSum(_back);
        x.CopyTo(_back);
        if (problem.Source.Stretches is { } stretches)
            Vectors.Multiply(1, stretches, x, _back);
        return allowance + (2e-16 * multipliers * Vectors.Norm(_back));
    }
}
