using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// Judges an iterate of the general problem. Where a feasible dual point can be had, the gap is closed by a proven bound.
/// Elsewhere it is closed by the dual residual and the difference of the primal and dual objectives together.
/// </summary>
internal sealed class Optimality
{
    /// <summary>Sizes below this share of the data's count as zero when they would divide a residual.</summary>
    private const double SmallestScale = 1e-4;

    /// <summary>The same for a block whose own data is smaller still. Below this, the tolerance would be under rounding error.</summary>
    private const double SmallestData = 1e-9;

    /// <summary>
    /// The penalty is steered by the dual residual as a share of at most this many times the coupled multipliers,
    /// or the objective's slope: both can be dwarfed by parts that merely cancel.
    /// </summary>
    private const double Leverage = 100;

    /// <summary>When the residuals are this far inside their tolerances and the bound still lags, it is given up.</summary>
    private const double Overshoot = 1e-4;
    private readonly ScaledProblem _problem;
    private readonly Run _run;
    private readonly GapForecast _forecast;
    private readonly double[] _imbalance;
    private readonly double[] _share;
    private readonly double[] _smoothGradient;
    private readonly double _smallestObjective;
    private readonly double _smallestGradient;
    private DualBound? _bound;
    private double _best;
    private double _smoothValue;

    public Optimality(ScaledProblem problem, Run run)
    {
        (_problem, _run) = (problem, run);
        (_imbalance, _share) = (new double[problem.Size], new double[problem.Size]);
        _smoothGradient = new double[problem.Smooth.IsEmpty ? 0 : problem.Size];
        _bound = DualBound.For(problem);
        _best = problem.Smooth.IsEmpty ? 0 : double.NegativeInfinity;
        _forecast = new GapForecast(run.Options.Gap, firstRatio: 0.1);

        // An optimum of zero has no relative gap, so objectives far below what the lightest term makes of the data count as zero.
        var lightest = 1.0;
        foreach (var block in problem.All)
            lightest = block.IsConstant ? lightest : Math.Min(lightest, block.Weight);
        var (linear, curvature) = (Vectors.Norm(problem.Smooth.Linear), problem.Smooth.StrongConvexity);
        lightest = Math.Min(lightest, Math.Min(linear > 0 ? linear : 1, curvature > 0 ? curvature : 1));
        (_smallestObjective, _smallestGradient) = (1e-6 * lightest, Math.Max(SmallestScale * lightest, linear));
    }

    /// <summary>The best proven bound, in scaled units.</summary>
    public double? LowerBound => _bound is not null && double.IsFinite(_best) ? _best : null;

    public bool WantsExactSplits { get; private set; }

    /// <summary>Whether the next verdict waits for an exact prox of the proximal block too.</summary>
    public bool WantsExactSteps { get; private set; }

    private double ObjectiveUnit => _problem.Unit * _problem.Slope;

    public Assessment Assess(ReadOnlySpan<double> x, double penalty, bool isSubgradientValid, ReadOnlySpan<int> workingSet)
    {
        var length = Vectors.Norm(x);
        var (objective, residual, slackness, shortfall) = MeasurePrimal(x, length, penalty);
        var (dualResidual, steering) = MeasureDual(penalty, workingSet);
        var size = Math.Max(Math.Abs(objective), _smallestObjective);
        var estimate = (slackness + (Vectors.Norm(_imbalance) / penalty * Math.Max(length, SmallestScale))) / size;
        var (tolerance, wanted) = (_run.Options.Tolerance, _run.Options.Gap);
        var margin = isSubgradientValid ? Math.Max(dualResidual / tolerance, estimate / wanted) : double.PositiveInfinity;
        var isOvershot = Math.Max(margin, residual / tolerance) <= Overshoot && workingSet.IsEmpty;
        if (_bound is not null && isOvershot && GapAt(objective) > wanted && RestsOnExactSteps(includingProximal: true))
        {
            Prove(x, penalty, workingSet);
            _bound = GapAt(objective) > wanted ? null : _bound;
        }

        double gap;
        bool isClosed;
        if (_bound is null)
        {
            gap = estimate;
            isClosed = margin <= 1 && RestsOnExactSteps(includingProximal: true);
        }
        else
        {
            var isCostly = _bound.IsCostly || !workingSet.IsEmpty || !AreSplitsExact(includingProximal: false);
            var isDue = GapAt(objective) > wanted && (WantsExactSplits || !isCostly || _forecast.IsDue(estimate));
            if (isDue && (isSubgradientValid || !_bound.NeedsProximalMultiplier) && RestsOnExactSteps(_bound.NeedsProximalMultiplier))
            {
                var proven = Prove(x, penalty, workingSet);
                _forecast.Learn(estimate, Math.Abs(objective - proven) / size);
                if (margin <= 1 && GapAt(objective) > wanted)
                    _problem.Proximal?.Function.RequireExact();
            }

            gap = Math.Max(GapAt(objective), shortfall / size);
            isClosed = gap <= wanted;
            gap = isClosed || !isCostly ? gap : Math.Min(gap, Math.Max(shortfall / size, _forecast.Predict(estimate)));
        }

        return new Assessment
        {
            Objective = objective * ObjectiveUnit,
            Residual = residual,
            Gap = gap,
            IsGapClosed = isClosed,
            Balance = Assessment.BalanceOf(4 * steering, residual, isClosed),
            Rank = Snapshot.RankOf(_problem),
        };
    }

    public Outcome Conclude(SolverStatus status, in Assessment kept, ReadOnlySpan<double> x, double penalty)
    {
        if (status is SolverStatus.Infeasible or SolverStatus.Unbounded)
        {
            var limit = status == SolverStatus.Infeasible ? double.PositiveInfinity : double.NegativeInfinity;
            return new Outcome(status, limit, null, double.PositiveInfinity, kept.Residual);
        }

        if (status != SolverStatus.Optimal && _bound is { NeedsProximalMultiplier: false } && AreSplitsExact(includingProximal: false))
        {
            MeasureDual(penalty, default);
            Prove(x, penalty, default);
        }

        // The bound may have moved since the iterate was kept.
        var gap = LowerBound is null || status == SolverStatus.Optimal ? kept.Gap : GapAt(kept.Objective / ObjectiveUnit);
        return new Outcome(status, kept.Objective, LowerBound * ObjectiveUnit, gap, kept.Residual);
    }

    private double GapAt(double objective) => double.IsFinite(_best)
        ? Math.Abs(objective - _best) / Math.Max(Math.Max(Math.Abs(objective), Math.Abs(_best)), _smallestObjective)
        : double.PositiveInfinity;

    private double Prove(ReadOnlySpan<double> x, double penalty, ReadOnlySpan<int> workingSet)
    {
        if (!workingSet.IsEmpty)
            MeasureDual(penalty, default);
        var bound = _bound!.Evaluate(new DualPoint(x, penalty, _imbalance, _smoothValue, _smoothGradient));
        _best = bound > _best ? bound : _best;
        return bound;
    }

    /// <summary>
    /// The objective; the worst relative residual; the complementary slackness; and what infeasibility takes off the objective.
    /// </summary>
    private (double Objective, double Residual, double Slackness, double Shortfall) MeasurePrimal(
        ReadOnlySpan<double> x, double length, double penalty)
    {
        _smoothValue = _problem.Smooth.IsEmpty ? 0 : _problem.Smooth.Evaluate(x, _smoothGradient);
        var objective = _smoothValue + (_problem.Proximal is { } proximal ? proximal.Weight * proximal.SlackValue : 0);
        var (residual, slackness, shortfall) = (0.0, 0.0, 0.0);
        foreach (var block in _problem.Coupled)
        {
            var (value, miss) = (block.Weight * block.Function.Value(block.Image), block.NextMultiplier);
            Vectors.Combine(1, block.Image, -1, block.Slack, miss);
            var price = Vectors.Dot(block.Multiplier, miss) / penalty;
            objective += value;
            slackness += Math.Abs(value - (block.Weight * block.SlackValue) - price);
            shortfall += block.Function.IsSet ? Math.Abs(price) : 0;

            var (offset, missed) = (Vectors.Norm(block.Offset), Vectors.Norm(miss));
            var scale = offset > 0
                ? Math.Max(Math.Max(offset, Vectors.Norm(block.Image)), Math.Max(SmallestScale * length, SmallestData))
                : Math.Max(length, block.Extent > 0 ? Math.Clamp(block.Extent, SmallestData, SmallestScale) : SmallestScale);
            residual = Math.Max(residual, missed / scale);
            if (block.IsEquality && offset >= scale)
                residual = Math.Max(residual, block.UnscaledLength(miss) / block.UnscaledLength(block.Offset));
        }

        return (objective, residual, slackness, shortfall);
    }

    /// <summary>
    /// Sums λ(Σ Kᵀθ + ∇H), which is zero at the optimum, and returns its length relative to its largest summand or multiplier.
    /// The second figure is the one to steer the penalty by.
    /// </summary>
    private (double Residual, double Steering) MeasureDual(double penalty, ReadOnlySpan<int> workingSet)
    {
        Array.Clear(_imbalance);
        if (!_problem.Smooth.IsEmpty)
            Vectors.Scale(penalty, _smoothGradient, _imbalance);
        var (scale, coupled) = (Math.Max(Vectors.Norm(_imbalance), penalty * _smallestGradient), 0.0);
        var slope = scale;
        foreach (var block in _problem.All)
            slope = block.Function.IsSet ? slope : Math.Max(slope, Vectors.Norm(block.Multiplier));
        foreach (var block in _problem.Coupled)
        {
            block.Adjoint(block.Multiplier, _share, workingSet);
            Vectors.Add(1, _share, _imbalance);
            coupled = Math.Max(coupled, Math.Max(Vectors.Norm(_share), Vectors.Norm(block.Multiplier)));
        }

        if (_problem.Proximal is { } proximal)
        {
            for (var k = 0; k < workingSet.Length; k++)
                _imbalance[workingSet[k]] += proximal.Multiplier[workingSet[k]];
            if (workingSet.IsEmpty)
                Vectors.Add(1, proximal.Multiplier, _imbalance);
            scale = Math.Max(scale, Vectors.Norm(proximal.Multiplier));
        }

        (scale, var length) = (Math.Max(scale, coupled), Vectors.Norm(_imbalance));
        return (length / scale, length / (coupled > 0 ? Math.Min(scale, Leverage * Math.Min(coupled, slope)) : scale));
    }

    private bool AreSplitsExact(bool includingProximal)
    {
        foreach (var block in includingProximal ? _problem.All : _problem.Coupled)
        {
            if (!block.Function.WasExact)
                return false;
        }

        return true;
    }

    /// <summary>
    /// A partial SVD may miss a value, and its multiplier is then no subgradient. If one was used, asks for exact ones next time.
    /// </summary>
    private bool RestsOnExactSteps(bool includingProximal)
    {
        WantsExactSplits = !AreSplitsExact(includingProximal);
        WantsExactSteps = WantsExactSplits && includingProximal;
        return !WantsExactSplits;
    }
}
