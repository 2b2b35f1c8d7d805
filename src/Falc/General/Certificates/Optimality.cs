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

    /// <summary>The gap follows the dual residual, so steps go fastest with it this many times smaller than the primal one.</summary>
    private const double DualLead = 4;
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
        _problem = problem;
        _run = run;
        _imbalance = new double[problem.Size];
        _share = new double[problem.Size];
        _smoothGradient = new double[problem.Smooth.IsEmpty ? 0 : problem.Size];
        _bound = DualBound.For(problem);
        _best = problem.Smooth.IsEmpty ? 0 : double.NegativeInfinity;
        _forecast = new GapForecast(run.Options.Gap, firstRatio: 0.1);

        // An optimum of zero has no relative gap, so objectives far below what the lightest term makes of the data count as zero.
        var lightest = 1.0;
        foreach (var block in problem.All)
            lightest = block.IsConstant ? lightest : Math.Min(lightest, block.Weight);
        var linear = Vectors.Norm(problem.Smooth.Linear);
        var curvature = problem.Smooth.StrongConvexity;
        lightest = Math.Min(lightest, Math.Min(linear > 0 ? linear : 1, curvature > 0 ? curvature : 1));
        _smallestObjective = 1e-6 * lightest;
        _smallestGradient = Math.Max(SmallestScale * lightest, linear);
    }

    /// <summary>The best proven bound, in scaled units.</summary>
    public double? LowerBound => _bound is not null && double.IsFinite(_best) ? _best : null;

    public bool WantsExactSplits { get; private set; }

    /// <summary>Whether the next verdict waits for an exact prox of the proximal block too.</summary>
    public bool WantsExactSteps { get; private set; }

    private double ObjectiveUnit => _problem.Unit * _problem.Slope;

    public Assessment Assess(ReadOnlySpan<double> x, double penalty, bool isSubgradientValid, ReadOnlySpan<int> workingSet)
    {
        var measures = Measure(x, penalty, isSubgradientValid, workingSet);
        DropBoundIfLagging(measures, x, penalty, workingSet);
        ProveIfDue(measures, x, penalty, isSubgradientValid, workingSet);
        var (gap, isClosed) = _bound is null ? JudgeByResiduals(measures) : JudgeByBound(measures);
        return new Assessment
        {
            Objective = measures.Objective * ObjectiveUnit,
            Residual = measures.Residual,
            Gap = gap,
            IsGapClosed = isClosed,
            Balance = Assessment.BalanceOf(DualLead * measures.Steering, measures.Residual, isClosed),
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

    private Measures Measure(ReadOnlySpan<double> x, double penalty, bool isSubgradientValid, ReadOnlySpan<int> workingSet)
    {
        var length = Vectors.Norm(x);
        var (objective, residual, slackness, shortfall) = MeasurePrimal(x, length, penalty);
        var (dualResidual, steering) = MeasureDual(penalty, workingSet);
        var size = Math.Max(Math.Abs(objective), _smallestObjective);
        var estimate = (slackness + (Vectors.Norm(_imbalance) / penalty * Math.Max(length, SmallestScale))) / size;
        var margin = isSubgradientValid
            ? Math.Max(dualResidual / _run.Options.Tolerance, estimate / _run.Options.Gap)
            : double.PositiveInfinity;
        var isProofCostly = _bound is { IsCostly: true } || !workingSet.IsEmpty || !AreSplitsExact(includingProximal: false);
        return new Measures(objective, size, residual, shortfall / size, estimate, margin, steering, isProofCostly);
    }

    private void DropBoundIfLagging(in Measures measures, ReadOnlySpan<double> x, double penalty, ReadOnlySpan<int> workingSet)
    {
        var isOvershot = Math.Max(measures.Margin, measures.Residual / _run.Options.Tolerance) <= Overshoot && workingSet.IsEmpty;
        if (_bound is null || !isOvershot || !IsOpen(measures) || !RestsOnExactSteps(includingProximal: true))
            return;
        Prove(x, penalty, workingSet);
        _bound = IsOpen(measures) ? null : _bound;
    }

    private void ProveIfDue(
        in Measures measures, ReadOnlySpan<double> x, double penalty, bool isSubgradientValid, ReadOnlySpan<int> workingSet)
    {
        if (_bound is null || !IsOpen(measures) || !(WantsExactSplits || !measures.IsProofCostly || _forecast.IsDue(measures.Estimate)))
            return;
        if ((_bound.NeedsProximalMultiplier && !isSubgradientValid) || !RestsOnExactSteps(_bound.NeedsProximalMultiplier))
            return;
        var proven = Prove(x, penalty, workingSet);
        _forecast.Learn(measures.Estimate, Math.Abs(measures.Objective - proven) / measures.Size);
        if (measures.Margin <= 1 && IsOpen(measures))
            _problem.Proximal?.Function.RequireExact();
    }

    private (double Gap, bool IsClosed) JudgeByResiduals(in Measures measures) =>
        (measures.Estimate, measures.Margin <= 1 && RestsOnExactSteps(includingProximal: true));

    private (double Gap, bool IsClosed) JudgeByBound(in Measures measures)
    {
        var gap = Math.Max(GapAt(measures.Objective), measures.Shortfall);
        var isClosed = gap <= _run.Options.Gap;
        var forecast = Math.Max(measures.Shortfall, _forecast.Predict(measures.Estimate));
        return (isClosed || !measures.IsProofCostly ? gap : Math.Min(gap, forecast), isClosed);
    }

    private bool IsOpen(in Measures measures) => GapAt(measures.Objective) > _run.Options.Gap;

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
        var residual = 0.0;
        var slackness = 0.0;
        var shortfall = 0.0;
        foreach (var block in _problem.Coupled)
        {
            var value = block.Weight * block.Function.Value(block.Image);
            var miss = block.NextMultiplier;
            Vectors.Combine(1, block.Image, -1, block.Slack, miss);
            var price = Vectors.Dot(block.Multiplier, miss) / penalty;
            objective += value;
            slackness += Math.Abs(value - (block.Weight * block.SlackValue) - price);
            shortfall += block.Function.IsSet ? Math.Abs(price) : 0;

            var offset = Vectors.Norm(block.Offset);
            var missed = Vectors.Norm(miss);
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
        var scale = Math.Max(Vectors.Norm(_imbalance), penalty * _smallestGradient);
        var coupled = 0.0;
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

        scale = Math.Max(scale, coupled);
        var length = Vectors.Norm(_imbalance);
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

    /// <summary>What was measured at an iterate. Margin is the dual side's distance from its tolerances, as a multiple of them.</summary>
    private readonly record struct Measures(
        double Objective, double Size, double Residual, double Shortfall, double Estimate, double Margin, double Steering,
        bool IsProofCostly);
}
