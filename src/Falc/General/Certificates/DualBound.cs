using Falc.Interop;
using Falc.Sets;

namespace Falc.General;

/// <summary>An iterate with multipliers that each lie in their own block's dual set, but do not quite balance.</summary>
internal readonly ref struct DualPoint(ReadOnlySpan<double> x, double penalty, ReadOnlySpan<double> imbalance, double value)
{
    public ReadOnlySpan<double> X { get; } = x;

    public double Penalty { get; } = penalty;

    /// <summary>λ(Σ Kᵀθ + ∇H).</summary>
    public ReadOnlySpan<double> Imbalance { get; } = imbalance;

    /// <summary>The dual objective of the smooth terms, and of every block but the one that takes up the imbalance.</summary>
    public double Value { get; } = value;
}

/// <summary>
/// Turns nearly feasible multipliers into a proven lower bound, by finding a part of the problem to take up their imbalance.
/// </summary>
internal abstract class DualBound(ScaledProblem problem)
{
    /// <summary>A set this many times the size of the data magnifies the imbalance beyond any use.</summary>
    private const double FarthestSet = 1e8;

    /// <summary>The block that takes up the imbalance, if one does.</summary>
    public virtual Block? Absorber => null;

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

    /// <summary>A strongly convex H lies above a parabola, whose minimum absorbs any imbalance.</summary>
    private sealed class CurvatureBound(ScaledProblem problem) : DualBound(problem)
    {
        public override double Evaluate(in DualPoint point)
        {
            var length = Vectors.Norm(point.Imbalance) / point.Penalty;
            return point.Value + (Vectors.Dot(point.Imbalance, point.X) / point.Penalty)
                - (length * length / (2 * Problem.Smooth.StrongConvexity));
        }
    }

    /// <summary>A bounded set that holds X has a finite support function, so any multiplier will do for it.</summary>
    private sealed class SupportBound(ScaledProblem problem, Block absorber) : DualBound(problem)
    {
        private readonly double[] _dual = new double[absorber.Size];

        public override Block Absorber => absorber;

        public override double Evaluate(in DualPoint point)
        {
            Vectors.Combine(1 / point.Penalty, absorber.Multiplier, -1 / point.Penalty, point.Imbalance, _dual);
            return point.Value - absorber.OffsetDot(_dual) - absorber.Function.Dual(_dual)!.Value;
        }
    }
}
