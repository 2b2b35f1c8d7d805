using Falc.Interop;
using Falc.Norms;
using Falc.Sets;

namespace Falc.General;

/// <summary>What was measured at an iterate of the general problem. The objective and its size are scaled, and the rest relative.</summary>
internal readonly record struct Measures
{
    public required double Objective { get; init; }

    /// <summary>What a gap is relative to: the objective, unless that is next to zero.</summary>
    public required double Size { get; init; }

    /// <summary>How far the worst block lies from its slack.</summary>
    public required double Residual { get; init; }

    /// <summary>The same for the constraints alone, beyond rounding error.</summary>
    public required double Violation { get; init; }

    /// <summary>What the violation takes off the objective, to first order.</summary>
    public required double Shortfall { get; init; }

    /// <summary>The share of the duality gap that complementary slackness accounts for.</summary>
    public required double Slackness { get; init; }

    /// <summary>That, and what the imbalance of the multipliers would add if the optimum were as far away as the origin.</summary>
    public required double Estimate { get; init; }

    public required double DualResidual { get; init; }

    /// <summary>The dual residual to steer the penalty by.</summary>
    public required double Steering { get; init; }
}

/// <summary>Measures the primal and dual residuals of the general problem. It decides nothing.</summary>
internal sealed class Residuals
{
    /// <summary>Sizes below this share of the data's count as zero when they would divide a residual.</summary>
    private const double SmallestScale = 1e-4;

    /// <summary>The same for a block whose own data is smaller still. Below this, the tolerance would be under rounding error.</summary>
    private const double SmallestData = 1e-9;

    /// <summary>An optimum of zero has no relative gap, so this share of what the lightest term makes of the data counts as zero.</summary>
    private const double ZeroObjective = 1e-6;

    /// <summary>A loss or a quadratic flattens toward zero, so it is as light as its slope at this share of the data.</summary>
    private const double ZeroMisfit = 1e-10;

    /// <summary>
    /// The penalty is steered by the dual residual as a share of at most this many times the coupled multipliers,
    /// or the objective's slope: both can be dwarfed by parts that merely cancel.
    /// </summary>
    private const double Leverage = 100;

    /// <summary>
    /// The share of the iterate's length that is rounding error, and the share of a row's bound that is too much to miss.
    /// </summary>
    private const double Rounding = 1e-14;
    private const double BrokenShare = 1e-2;
    private readonly ScaledProblem _problem;
    private readonly double[] _share;
    private readonly double _smallestGradient;

    public Residuals(ScaledProblem problem)
    {
        _problem = problem;
        _share = new double[problem.Size];
        Imbalance = new double[problem.Size];
        SmoothGradient = new double[problem.Smooth.IsEmpty ? 0 : problem.Size];

        var lightest = 1.0;
        foreach (var block in problem.All)
            lightest = block.IsConstant ? lightest : Math.Min(lightest, block.Weight);
        var linear = Vectors.Norm(problem.Smooth.Linear);
        var curvature = problem.Smooth.StrongConvexity;
        lightest = Math.Min(lightest, Math.Min(linear > 0 ? linear : 1, curvature > 0 ? curvature : 1));
        SmallestObjective = ZeroObjective * Math.Min(lightest, curvature > 0 ? curvature * ZeroMisfit : 1);
        foreach (var block in problem.All)
        {
            if (block.Function is not HuberLoss loss)
                continue;
            var slope = loss.SlopeAt(ZeroMisfit / Math.Sqrt(block.Size));
            SmallestObjective = Math.Min(SmallestObjective, ZeroObjective * block.Weight * slope);
        }

        _smallestGradient = Math.Max(SmallestScale * lightest, linear);
    }

    public double SmallestObjective { get; }

    /// <summary>λ(Σ Kᵀθ + ∇H), which is zero at the optimum.</summary>
    public double[] Imbalance { get; }

    /// <summary>The smooth terms' value at the last iterate.</summary>
    public double SmoothValue { get; private set; }

    /// <summary>Their gradient there; empty when there are none.</summary>
    public double[] SmoothGradient { get; }

    public Measures Measure(ReadOnlySpan<double> x, double penalty, ReadOnlySpan<int> workingSet)
    {
        var length = Vectors.Norm(x);
        SmoothValue = _problem.Smooth.IsEmpty ? 0 : _problem.Smooth.Evaluate(x, SmoothGradient);
        var objective = SmoothValue + (_problem.Proximal is { } proximal ? proximal.Weight * proximal.SlackValue : 0);
        double residual = 0, violation = 0, slackness = 0, shortfall = 0;
        foreach (var block in _problem.Coupled)
        {
            var value = block.Weight * block.Function.Value(block.Image);
            var miss = block.NextMultiplier;
            Vectors.Combine(1, block.Image, -1, block.Slack, miss);
            var price = Vectors.Dot(block.Multiplier, miss) / penalty;
            var relativeMiss = RelativeMiss(block, miss, length);
            objective += value;
            slackness += Math.Abs(value - (block.Weight * block.SlackValue) - price);
            residual = Math.Max(residual, relativeMiss);
            shortfall += block.Function.IsSet ? Math.Abs(price) : 0;
            violation = Math.Max(violation, block.Function.IsSet && Vectors.Norm(miss) > Rounding * length ? relativeMiss : 0);
        }

        var (dualResidual, steering) = SumImbalance(penalty, workingSet);
        var size = Math.Max(Math.Abs(objective), SmallestObjective);
        return new Measures
        {
            Objective = objective,
            Size = size,
            Residual = residual,
            Violation = violation,
            Shortfall = shortfall / size,
            Slackness = slackness / size,
            Estimate = (slackness + (Vectors.Norm(Imbalance) / penalty * Math.Max(length, SmallestScale))) / size,
            DualResidual = dualResidual,
            Steering = steering,
        };
    }

    /// <summary>Sums <see cref="Imbalance"/>, and returns its length relative to its largest summand or multiplier.</summary>
    public (double Residual, double Steering) SumImbalance(double penalty, ReadOnlySpan<int> workingSet)
    {
        Array.Clear(Imbalance);
        if (!_problem.Smooth.IsEmpty)
            Vectors.Scale(penalty, SmoothGradient, Imbalance);
        var scale = Math.Max(Vectors.Norm(Imbalance), penalty * _smallestGradient);
        var slope = scale;
        var coupled = 0.0;
        foreach (var block in _problem.All)
            slope = block.Function.IsSet ? slope : Math.Max(slope, Vectors.Norm(block.Multiplier));
        foreach (var block in _problem.Coupled)
        {
            block.Adjoint(block.Multiplier, _share, workingSet);
            Vectors.Add(1, _share, Imbalance);
            coupled = Math.Max(coupled, Math.Max(Vectors.Norm(_share), Vectors.Norm(block.Multiplier)));
        }

        if (_problem.Proximal is { } proximal)
        {
            for (var k = 0; k < workingSet.Length; k++)
                Imbalance[workingSet[k]] += proximal.Multiplier[workingSet[k]];
            if (workingSet.IsEmpty)
                Vectors.Add(1, proximal.Multiplier, Imbalance);
            scale = Math.Max(scale, Vectors.Norm(proximal.Multiplier));
        }

        scale = Math.Max(scale, coupled);
        var length = Vectors.Norm(Imbalance);
        return (length / scale, length / (coupled > 0 ? Math.Min(scale, Leverage * Math.Min(coupled, slope)) : scale));
    }

    /// <summary>
    /// Whether a row misses its bound by much of that bound, which a norm over all rows can overlook. A bound of zero counts as
    /// the smallest of the others.
    /// </summary>
    public bool HasBrokenRow(ReadOnlySpan<double> x)
    {
        var rounding = Rounding * Vectors.Norm(x);
        var smallestBound = double.PositiveInfinity;
        var missOfZero = 0.0;
        foreach (var block in _problem.Coupled)
        {
            for (var i = 0; i < block.Size && block.Function is Box; i++)
            {
                var miss = Math.Abs(block.Image[i] - block.Slack[i]) - rounding;
                var bound = Math.Abs((miss > 0 ? block.Slack[i] : 0) + (block.Offset?[i] ?? 0));
                if (bound <= rounding)
                    missOfZero = Math.Max(missOfZero, miss);
                else if (miss > BrokenShare * bound)
                    return true;
                else
                    smallestBound = Math.Min(smallestBound, bound);
            }
        }

        return missOfZero > BrokenShare * smallestBound;
    }

    /// <summary>An equality must also hold in its rows' own units.</summary>
    private static double RelativeMiss(Block block, ReadOnlySpan<double> miss, double length)
    {
        var offset = Vectors.Norm(block.Offset);
        var scale = offset > 0
            ? Math.Max(Math.Max(offset, Vectors.Norm(block.Image)), Math.Max(SmallestScale * length, SmallestData))
            : Math.Max(length, block.Extent > 0 ? Math.Clamp(block.Extent, SmallestData, SmallestScale) : SmallestScale);
        var unscaled = block.IsEquality && offset >= scale ? block.UnscaledLength(miss) / block.UnscaledLength(block.Offset) : 0;
        return Math.Max(Vectors.Norm(miss) / scale, unscaled);
    }
}
