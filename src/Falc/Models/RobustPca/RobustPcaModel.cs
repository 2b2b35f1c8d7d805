using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>
/// Robust PCA with the sparse part and the noise minimized exactly. One step serves each multiplier update, so the whole state
/// is one matrix, t = S + noise + λθ, and a step is two passes over it. The matrix is held wide and scaled to unit size.
/// </summary>
internal sealed class RobustPcaModel : Model
{
    /// <summary>With more outliers than this share there are no exact zeros to wait for, and a proven gap ends the solve.</summary>
    private const double MostlyOutliers = 0.5;

    /// <summary>A penalty suits a warm start while the slackness is this many gap tolerances: later ones freeze a problem.</summary>
    private const double WarmSlackness = 10;

    /// <summary>A proof is tried only when the estimate leaves this share of the tolerance, as it is always too hopeful.</summary>
    private const double Promising = 0.95;

    /// <summary>The share of the remaining tolerance that a claimed norm may spend. The rest is kept against rounding.</summary>
    private const double ClaimShare = 0.9;

    /// <summary>The multiplier's squared length counts as at least this, times λ², so that a zero one divides nothing.</summary>
    private const double SmallestMultiplier = 1e-6;

    /// <summary>A root for the noise ball that moves by less than this share is off by about its square.</summary>
    private const double NearRoot = 0.05;

    private readonly Run _run;
    private readonly NativeContext _context;
    private readonly int _short;
    private readonly int _long;
    private readonly bool _isTall;
    private readonly double _unit;
    private readonly double _weight;
    private readonly double _radius;
    private readonly double _dataNorm;
    private readonly double _observed;
    private readonly Memory<double> _state;
    private readonly double[] _eigenvalues;
    private readonly Shrinker _shrinker;
    private readonly GapForecast _forecast;
    private readonly PenaltySteering _steering;
    private readonly StepPrecision _precision;
    private readonly double _resolution;
    private Factors _current;
    private Factors _kept;
    private Split _split;
    private SplitSums _sums;
    private double _lowerBound;
    private double _warmPenalty;
    private bool _isKeptRough;
    private bool _areSumsStale;
    private int _keptRank = int.MaxValue;

    public RobustPcaModel(Run run, ScaledData data, double weight, RobustPcaOptions options)
    {
        var matrix = data.Matrix;
        _run = run;
        _context = run.Workspace.Context;
        _unit = data.Unit;
        _weight = weight;
        _observed = data.Observed;
        _short = Math.Min(matrix.Rows, matrix.Columns);
        _long = Math.Max(matrix.Rows, matrix.Columns);
        _isTall = matrix.Rows > matrix.Columns;
        DataBuffer = Allocate();
        _state = Allocate();
        SpareBuffer = Allocate();
        _context.Copy(matrix.View.Wide, Data, 1 / _unit);
        _dataNorm = data.Norm;
        _eigenvalues = new double[_short];
        _shrinker = new Shrinker(run.Workspace, _short, _long, SpareBuffer);
        _current = new Factors(run.Workspace, _short, _long);
        _kept = new Factors(run.Workspace, _short, _long);
        _forecast = new GapForecast(options.Gap, firstRatio: 1);
        _precision = new StepPrecision(_short, _long, isWarm: options.WarmStart is not null);

        // From a weight of 1 on there is no sparse part to recover, so with noise this is a plain noisy completion.
        _steering = new PenaltySteering(options.Gap, mayBeSharp: weight < 1 || options.Noise == 0, allowsNoise: options.Noise > 0);

        var isBox = options.NoiseNorm == NoiseNorm.LInfinity;
        _radius = isBox ? 0 : options.Noise / _unit;
        _split = new Split(isBox ? options.Noise / _unit : 0, Contraction: 1, Bound: 0, Rescale: 1, options.Nonnegative ? 1 : 0);
        _resolution = data.Resolution(options);
        if (options.WarmStart is { } warmStart)
        {
            Restore(warmStart);
        }
        else
        {
            _state.Span.Clear();
            Penalty = _dataNorm / 10;
            _split = _split with { Bound = Penalty * _weight };
        }
    }

    public override bool IsAlwaysFeasible => _split.Nonnegative == 0;

    /// <summary>The scaled data. Once the solve is over, the caller may write a result there.</summary>
    public Memory<double> DataBuffer { get; }

    /// <summary>Room for a Gram matrix or a factor. Once the solve is over, the caller may write a result there.</summary>
    public Memory<double> SpareBuffer { get; }

    private MatrixView Data => new(DataBuffer.Span, _short, _long);

    private MatrixView Gram => new(SpareBuffer.Span[..(_short * _short)], _short, _short);

    /// <summary>Ends the solve, whose working memory first makes room for this copy.</summary>
    public LowRankMatrix KeptFactors()
    {
        _current.Release();
        _context.TrimScratch();
        return _kept.Export(_isTall, _unit, _keptRank);
    }

    /// <summary>
    /// A stopped solve goes on with its own penalty. After a finished one the problem will differ, and needs an earlier, larger one.
    /// </summary>
    public WarmStart Save(SolverStatus status)
    {
        var penalty = status == SolverStatus.Optimal ? Math.Max(_warmPenalty, Penalty) : Penalty;
        return new SavedSplit(_short, _isTall, _unit, penalty, _split, _state).ToWarmStart();
    }

    /// <summary>
    /// One step always ends the subproblem, which makes the two loops a Douglas-Rachford iteration that needs no momentum.
    /// </summary>
    public override StepOutcome Advance(double momentum)
    {
        _precision.Choose(Penalty, _shrinker);
        using var precision = _context.Rounding(_precision.IsSingle);
        _shrinker.Shrink(Source(SourceKind.Argument), Penalty, _current);
        return new StepOutcome(Subgradient: 0, Residual: 0, IsUphill: false);
    }

    public override Assessment UpdateMultipliers()
    {
        using (_context.Rounding(_precision.IsSingle))
            _sums = MoveState(_current, _current.Rank, _steering.Relaxation);
        var measures = Measure(_sums);
        FitNoiseBall(isRough: _precision.IsSingle);
        Steer(measures);
        ProveIfDue(measures);
        return Judge(measures);
    }

    public override void SetPenalty(double penalty)
    {
        _split = _split with { Rescale = penalty / Penalty };
        Penalty = penalty;
    }

    public override void KeepIterate()
    {
        (_current, _kept) = (_kept, _current);
        _isKeptRough = _precision.IsSingle;
    }

    public override Outcome Conclude(SolverStatus status, in Assessment kept)
    {
        var objective = kept.Objective / _unit;
        RefreshSums();
        var isOpen = GapAt(objective) > _run.Options.Gap;
        if (isOpen)
            _lowerBound = Math.Max(_lowerBound, BoundFor(ExactMultiplierNorm()));
        if (_isKeptRough)
            objective = PolishKept();
        else if (!isOpen && status == SolverStatus.Optimal && IsAlwaysFeasible && _radius == 0)
            objective = DropLeakedValues(objective, kept.Residual);
        return new Outcome(status, objective * _unit, _lowerBound * _unit, GapAt(objective), kept.Residual);
    }

    private Memory<double> Allocate() => LargeArrays.Allocate(_short * _long);

    private PanelSource Source(SourceKind kind) => new(Data, _state.Span, _split, kind);

    private SplitMeasures Measure(in SplitSums sums)
    {
        // The pair (L, D − L less the noise) meets the data exactly, so this objective is a true upper bound.
        var objective = _current.NuclearNorm + (_weight * sums.OutlierSum);
        var residual = Math.Sqrt(sums.ResidualSquares) / _dataNorm;
        var negative = Math.Sqrt(sums.NegativeSquares) / _dataNorm;
        return new SplitMeasures
        {
            Objective = objective,
            Slackness = Math.Abs((_weight * sums.OutlierSum) - ((sums.MultiplierRest - Conjugate(sums)) / Penalty)) / objective,
            DualResidual = Math.Sqrt(sums.ChangeSquares / Math.Max(sums.MultiplierSquares, SmallestMultiplier * Penalty * Penalty)),
            Residual = residual,
            Negative = negative,
            IsFeasible = residual <= _resolution && negative <= _run.Options.Tolerance,
            OutlierShare = sums.ClippedCount / _observed,
        };
    }

    private void Steer(in SplitMeasures measures)
    {
        _steering.Observe(measures);
        if (measures.Slackness > WarmSlackness * _run.Options.Gap)
            _warmPenalty = Penalty;
    }

    private void ProveIfDue(in SplitMeasures measures)
    {
        var settled = _steering.SettledObjective(measures);
        var isWorthProving = GapAt(settled) > _run.Options.Gap && (measures.IsFeasible || !_steering.IsSharp);
        if (isWorthProving && _forecast.IsDue(measures.GapIndicator))
            _forecast.Learn(measures.GapIndicator, Certify(settled));
    }

    private Assessment Judge(in SplitMeasures measures)
    {
        var gap = GapAt(measures.Objective);
        var isClosed = gap <= _run.Options.Gap;

        // The sparse part is made to fit at the end, so the pair that is returned meets the tolerance in each of these cases.
        var isResolved = measures.IsFeasible || (measures.OutlierShare > MostlyOutliers && isClosed);
        _precision.Observe(measures, wouldBeAccepted: isClosed && isResolved);
        return new Assessment
        {
            Objective = measures.Objective * _unit,
            Residual = Math.Max(measures.Negative, isResolved ? Math.Min(measures.Residual, _run.Options.Tolerance) : measures.Residual),
            Gap = isClosed ? gap : Math.Min(gap, _forecast.Predict(measures.GapIndicator)),
            IsGapClosed = isClosed && !_precision.IsSingle,
            Balance = _steering.Balance(measures, isBoundReady: GapAt(_steering.SettledObjective(measures)) <= _run.Options.Gap),
            Rank = _current.Rank,
        };
    }

    /// <summary>Moves the state toward the leading part of some factors. With no relaxation it only measures that part.</summary>
    private SplitSums MoveState(Factors factors, int rank, double relaxation)
    {
        var left = new MatrixView(SpareBuffer.Span[..(_short * rank)], _short, rank);
        _context.Copy(factors.Weighted.RowRange(0, rank).T, left);
        var next = _split with { Bound = Penalty * _weight, Rescale = 1 };
        var sums = Source(SourceKind.Argument).Update(_context, left, factors.Long.RowRange(0, rank), relaxation, next);
        _split = next;
        return sums;
    }

    /// <summary>
    /// A falling penalty lets tiny singular values into L. Those near the residual's size go, if that lowers the objective.
    /// </summary>
    private double DropLeakedValues(double objective, double residual)
    {
        for (var (cut, tried) = (100 * residual * _dataNorm, _kept.Rank + 1); cut >= residual * _dataNorm / 2 && cut > 0; cut /= 10)
        {
            var rank = Factors.CountAbove(_kept.Values, cut);
            if (rank == _kept.Rank || rank == tried)
                continue;
            tried = rank;
            var trimmed = Vectors.AbsoluteSum(_kept.Values[..rank]) + (_weight * OutlierSumOf(_kept, rank));
            if (trimmed > objective)
                continue;
            _keptRank = rank;
            return trimmed;
        }

        return objective;
    }

    private double GapAt(double objective) => Math.Abs(1 - (_lowerBound / objective));

    private double Conjugate(in SplitSums sums) => sums.ConjugateSum + (_radius * Math.Sqrt(sums.MultiplierSquares));

    /// <summary>
    /// The multiplier lies in the dual box by construction. Scaled into the spectral ball too, its dual objective is a bound.
    /// </summary>
    private double BoundFor(double multiplierNorm) => (_sums.MultiplierData - Conjugate(_sums)) / Math.Max(Penalty, multiplierNorm);

    private double ExactMultiplierNorm()
    {
        Source(SourceKind.Multiplier).Gram(_context, Gram);
        return SpectralBound.FromGram(_context, Gram, _long, _eigenvalues);
    }

    /// <summary>Raises the lower bound if the multiplier allows, and returns the gap that the multiplier gives or promises.</summary>
    private double Certify(double objective)
    {
        var tolerance = _run.Options.Gap;
        RefreshSums();
        if (_shrinker.Route == SvdRoute.Partial)
        {
            var estimate = Math.Max(Penalty, _shrinker.Partial.LargestOnBasis(Source(SourceKind.Multiplier)));
            var promised = 1 - (BoundFor(estimate) / objective);
            if (promised > Promising * tolerance)
                return Math.Max(promised, tolerance);
            var claim = estimate * (1 + Math.Min(ClaimShare * (tolerance - promised), Math.Max(promised, 1e-9)));
            Source(SourceKind.Multiplier).Gram(_context, Gram);
            if (SpectralBound.Holds(_context, Gram, _long, claim))
            {
                _lowerBound = Math.Max(_lowerBound, BoundFor(claim));
                return promised;
            }

            // The block has missed a singular value.
            _shrinker.RequireExact();
            return 2 * tolerance;
        }

        var bound = BoundFor(ExactMultiplierNorm());
        _lowerBound = Math.Max(_lowerBound, bound);
        return 1 - (bound / objective);
    }

    /// <summary>
    /// With an ℓ2 noise ball the multiplier is clip(c t), where c solves (1 − c) ‖clip(c t)‖ = c δ. Each pass fixes which cells
    /// are clipped, and the root for that choice is then found without the matrix. A rough step makes do with a near root.
    /// </summary>
    private void FitNoiseBall(bool isRough)
    {
        _areSumsStale = false;
        for (var pass = 0; _radius > 0 && pass < 50; pass++)
        {
            var clipped = _sums.ClippedCount * _split.Bound * _split.Bound;
            var free = Math.Max(0, _sums.MultiplierSquares - clipped) / (_split.Contraction * _split.Contraction);
            var (low, high) = (1e-30, 1.0);
            while (high - low > 1e-15 * high)
            {
                var middle = Math.Sqrt(low * high);
                (low, high) = (1 - middle) * Math.Sqrt(free + (clipped / (middle * middle))) > _radius ? (middle, high) : (low, middle);
            }

            if (Math.Abs(high - _split.Contraction) <= (1e-10 * high * (1 - high)) + (2e-15 * high))
                return;
            var isNear = Math.Abs(high - _split.Contraction) <= NearRoot * high * (1 - high);
            _split = _split with { Contraction = high };
            _areSumsStale = true;
            if (isRough && isNear)
                return;
            RefreshSums();
        }
    }

    private void RefreshSums()
    {
        if (_areSumsStale)
            _sums = Source(SourceKind.Multiplier).Measure(_context);
        _areSumsStale = false;
    }

    /// <summary>Makes factors from single precision an exact SVD, and returns their true objective.</summary>
    private double PolishKept()
    {
        _kept.Orthonormalize();
        return _kept.NuclearNorm + (_weight * OutlierSumOf(_kept, _kept.Rank));
    }

    private double OutlierSumOf(Factors factors, int rank) => MoveState(factors, rank, relaxation: 0).OutlierSum;

    /// <summary>Rebuilds the state for this solve's weight, noise and scale from the slack and the multiplier of an earlier one.</summary>
    private void Restore(WarmStart warmStart)
    {
        var saved = SavedSplit.Open(warmStart, _short, _isTall, _state.Length);
        var ratio = saved.Unit / _unit;
        Penalty = saved.Penalty * ratio;
        _split = _split with { Bound = Penalty * _weight };
        new PanelSource(Data, saved.State.Span, saved.Split with { Nonnegative = _split.Nonnegative }, SourceKind.Multiplier)
            .CopyTo(_context, new MatrixView(SpareBuffer.Span, _short, _long));
        Vectors.Combine(ratio, saved.State.Span, (_split.Bound / saved.Split.Bound) - ratio, SpareBuffer.Span, _state.Span);
        _sums = Source(SourceKind.Multiplier).Measure(_context);
        FitNoiseBall(isRough: false);
    }
}
