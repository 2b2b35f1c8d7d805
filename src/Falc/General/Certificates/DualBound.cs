using Falc.Interop;
using Falc.Sets;

namespace Falc.General;

/// <summary>An iterate with multipliers that each lie in their own block's dual set, but do not quite balance.</summary>
internal readonly ref struct DualPoint(
    ReadOnlySpan<double> x, double penalty, ReadOnlySpan<double> imbalance, double smoothValue, ReadOnlySpan<double> smoothGradient)
{
    public ReadOnlySpan<double> X { get; } = x;

    public double Penalty { get; } = penalty;

    /// <summary>λ(Σ Kᵀθ + ∇H).</summary>
    public ReadOnlySpan<double> Imbalance { get; } = imbalance;

    /// <summary>H(x) − ⟨∇H(x), x⟩, the smooth terms' share of the dual objective.</summary>
    public double SmoothDual { get; } = smoothGradient.IsEmpty ? 0 : smoothValue - Vectors.Dot(smoothGradient, x);
}

/// <summary>
/// Turns nearly feasible multipliers into a proven lower bound, by finding a part of the problem to take up their imbalance.
/// </summary>
internal abstract class DualBound(ScaledProblem problem)
{
    /// <summary>A set this many times the size of the data magnifies the imbalance beyond any use.</summary>
    private const double FarthestSet = 1e8;

    public virtual bool IsCostly => false;

    /// <summary>Whether the bound needs the proximal block's multiplier to be a true subgradient.</summary>
    public virtual bool NeedsProximalMultiplier => Problem.Proximal is not null;

    protected ScaledProblem Problem { get; } = problem;

    /// <summary>The best kind of bound that the problem's structure allows, if any.</summary>
    public static DualBound? For(ScaledProblem problem)
    {
        if (problem.Smooth.StrongConvexity > 0)
            return new CurvatureBound(problem);
        if (!problem.Smooth.IsCurved && NormBound.Best(problem) is { } bound)
            return bound;
        foreach (var block in problem.All)
        {
            if (block is { IsIdentity: true, Extent: < FarthestSet, Function: SetFunction set } && set.Dual(block.Slack) is not null)
                return new SupportBound(problem, block);
        }

        return null;
    }

    public abstract double Evaluate(in DualPoint point);

    /// <summary>The dual objective of every block but one.</summary>
    protected double DualValue(in DualPoint point, Block? except)
    {
        var sum = 0.0;
        foreach (var block in Problem.All)
            sum += block == except ? 0 : block.DualValue(point.Penalty) - block.DualRounding();
        return (sum / point.Penalty) + point.SmoothDual;
    }

    /// <summary>A strongly convex H lies above a parabola, whose minimum absorbs any imbalance.</summary>
    private sealed class CurvatureBound(ScaledProblem problem) : DualBound(problem)
    {
        public override double Evaluate(in DualPoint point)
        {
            var length = Vectors.Norm(point.Imbalance) / point.Penalty;
            return DualValue(point, null) + (Vectors.Dot(point.Imbalance, point.X) / point.Penalty)
                - (length * length / (2 * Problem.Smooth.StrongConvexity));
        }
    }

    /// <summary>A bounded set that holds X has a finite support function, so any multiplier will do for it.</summary>
    private sealed class SupportBound(ScaledProblem problem, Block absorber) : DualBound(problem)
    {
        private readonly double[] _dual = new double[absorber.Size];

        public override bool NeedsProximalMultiplier => base.NeedsProximalMultiplier && Problem.Proximal != absorber;

        public override double Evaluate(in DualPoint point)
        {
            Vectors.Combine(1 / point.Penalty, absorber.Multiplier, -1 / point.Penalty, point.Imbalance, _dual);
            return DualValue(point, absorber) - absorber.OffsetDot(_dual) - absorber.Function.Dual(_dual)!.Value;
        }
    }
}
