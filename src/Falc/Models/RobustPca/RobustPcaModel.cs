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
    private static readonly double Relaxation = Knob.Get("ALPHA", 1.7);
    private static readonly double Kappa = Knob.Get("KAPPA", 10);
    private static readonly double DualShare = Knob.Get("DS", 0.1);
    private static readonly double Dense = Knob.Get("DENSE", 0.3);
    private static readonly double Kappa2 = Knob.Get("KAPPA2", 10);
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
    private readonly double[] _state;
    private readonly double[] _eigenvalues;
    private readonly Shrinker _shrinker;
    private readonly NativeBuffer _left;
    private readonly GapForecast _forecast;
    private Factors _current;
    private Factors _kept;
    private Split _split;
    private SplitSums _sums;
    private double _lowerBound;
    private double _relaxation = 1;

    public RobustPcaModel(Run run, ScaledData data, double weight, RobustPcaOptions options)
    {
        var matrix = data.Matrix;
        (_run, _context, _unit, _weight, _observed) = (run, run.Workspace.Context, data.Unit, weight, data.Observed);
        (_short, _long, _isTall) = (Math.Min(matrix.Rows, matrix.Columns), Math.Max(matrix.Rows, matrix.Columns), matrix.Rows > matrix.Columns);
        (DataBuffer, _state, SpareBuffer) = (Allocate(), Allocate(), Allocate());
        _context.Copy(matrix.View.Wide, Data, 1 / _unit);
        _dataNorm = data.Norm;
        _eigenvalues = new double[_short];
        _shrinker = new Shrinker(run.Workspace, _short, _long);
        (_current, _kept) = (new Factors(run.Workspace, _short, _long), new Factors(run.Workspace, _short, _long));
        _left = run.Workspace.NewBuffer();
        _forecast = new GapForecast(options.Gap, firstRatio: 1);

        var isBox = options.NoiseNorm == NoiseNorm.LInfinity;
        _radius = isBox ? 0 : options.Noise / _unit;
        _split = new Split(isBox ? options.Noise / _unit : 0, Contraction: 1, Bound: 0, Rescale: 1);
        if (options.WarmStart is { } warmStart)
        {
            Restore(warmStart);
        }
        else
        {
            _state.AsSpan().Clear();
            Penalty = _dataNorm * Knob.Get("L0", 0.1);
            _split = _split with { Bound = Penalty * _weight };
        }
    }

    public override bool IsAlwaysFeasible => true;

    /// <summary>The scaled data. Once the solve is over, the caller may write a result there.</summary>
    public double[] DataBuffer { get; }

    /// <summary>Room for the certificate's Gram matrix. Once the solve is over, the caller may write a result there.</summary>
    public double[] SpareBuffer { get; }

    private MatrixView Data => new(DataBuffer, _short, _long);

    private MatrixView Gram => new(SpareBuffer.AsSpan(0, _short * _short), _short, _short);

    public LowRankMatrix KeptFactors() => _kept.Export(_isTall, _unit);

    public WarmStart Save(double penalty) =>
        new(WarmStartKind.RobustPca, [_short, _isTall ? 1 : 0, _unit, penalty, _split.DeadZone, _split.Contraction, _split.Bound, _weight], _state);

    public override StepOutcome Advance(double momentum)
    {
        _shrinker.Shrink(Source(SourceKind.Argument), Penalty, _current);
        return default;
    }

    public override Assessment UpdateMultipliers()
    {
        var left = _left.Take(_short, _current.Rank);
        _context.Copy(_current.Weighted.T, left);
        var next = _split with { Bound = Penalty * _weight, Rescale = 1 };
        var sums = _sums = Source(SourceKind.Argument).Update(_context, left, _current.Long, _relaxation, next);
        _split = next;
        FitNoiseBall();

        // The pair (L, D − L less the noise) is feasible, so this objective is a true upper bound.
        var objective = _current.NuclearNorm + (_weight * sums.OutlierSum);
        var slackness = Math.Abs((_weight * sums.OutlierSum) - ((sums.MultiplierRest - NoiseCost(sums)) / Penalty)) / objective;
        var dualResidual = Math.Sqrt(sums.ChangeSquares / Math.Max(sums.MultiplierSquares, 1e-6 * Penalty * Penalty));
        var indicator = slackness + (DualShare * dualResidual);
        if (GapAt(objective) > _run.Options.Gap && _forecast.IsDue(indicator))
            _forecast.Learn(indicator, Certify(objective));

        var clipped = sums.ClippedCount / _observed;
        _relaxation = clipped > Dense ? Relaxation : Knob.Get("ALPHA2", 1);
        var gap = GapAt(objective);
        if (Knob.Get("V", 0) > 0) Console.Error.WriteLine($"{_run.Iterations} {_shrinker.Route} r {_current.Rank} lam {Penalty * _unit:G3} p {Math.Sqrt(sums.ResidualSquares) / _dataNorm:E1} pg {slackness:E1} d {dualResidual:E1} obj {objective * _unit:G9} gap {gap:E1} fc {_forecast.Predict(indicator):E1} clip {clipped:F3} t {_run.Elapsed.TotalMilliseconds:F2}");
        return new Assessment
        {
            Objective = objective * _unit,
            Residual = Math.Sqrt(sums.ResidualSquares) / _dataNorm,
            Gap = gap <= _run.Options.Gap ? gap : Math.Min(gap, _forecast.Predict(indicator)),
            IsGapClosed = gap <= _run.Options.Gap,
            Balance = dualResidual / ((clipped > Dense ? Kappa : Kappa2) * slackness),
            Rank = _current.Rank,
        };
    }

    public override void SetPenalty(double penalty)
    {
        _split = _split with { Rescale = penalty / Penalty };
        Penalty = penalty;
    }

    public override void KeepIterate() => (_current, _kept) = (_kept, _current);

    public override Outcome Conclude(SolverStatus status, in Assessment kept)
    {
        var objective = kept.Objective / _unit;
        if (GapAt(objective) > _run.Options.Gap)
            _lowerBound = Math.Max(_lowerBound, BoundFor(ExactMultiplierNorm()));
        return new Outcome(status, kept.Objective, _lowerBound * _unit, GapAt(objective), kept.Residual);
    }

    private double[] Allocate() => Vectors.AllocateLarge(_short * _long);

    private PanelSource Source(SourceKind kind) => new(Data, _state, _split, kind);

    private double GapAt(double objective) => Math.Max(0, 1 - (_lowerBound / objective));

    private double NoiseCost(in SplitSums sums) => (_split.DeadZone * sums.MultiplierSum) + (_radius * Math.Sqrt(sums.MultiplierSquares));

    /// <summary>The multiplier lies in the dual box by construction. Scaled into the spectral ball too, its dual objective is a bound.</summary>
    private double BoundFor(double multiplierNorm) => (_sums.MultiplierData - NoiseCost(_sums)) / Math.Max(Penalty, multiplierNorm);

    private double ExactMultiplierNorm()
    {
        Source(SourceKind.Multiplier).Gram(_context, Gram);
        return SpectralBound.FromGram(_context, Gram, _long, _eigenvalues);
    }

    /// <summary>Raises the lower bound if the multiplier allows, and returns the gap that the multiplier gives or promises.</summary>
    private double Certify(double objective)
    {
        var tolerance = _run.Options.Gap;
        if (_shrinker.Route == SvdRoute.Partial)
        {
            var estimate = Math.Max(Penalty, _shrinker.Partial.LargestOnBasis(Source(SourceKind.Multiplier)));
            var promised = 1 - (BoundFor(estimate) / objective);
            if (promised > 0.95 * tolerance)
                return Math.Max(promised, tolerance);
            var claim = estimate * (1 + Math.Min(0.9 * (tolerance - promised), Math.Max(promised, 1e-9)));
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
    /// are clipped, and the root for that choice is then found without the matrix.
    /// </summary>
    private void FitNoiseBall()
    {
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
            _split = _split with { Contraction = high };
            _sums = Source(SourceKind.Multiplier).Measure(_context);
        }
    }

    /// <summary>Rebuilds the state for this solve's weight, noise and scale from the slack and the multiplier of an earlier one.</summary>
    private void Restore(WarmStart warmStart)
    {
        var parts = warmStart.Open(WarmStartKind.RobustPca, 8, _state.Length);
        var header = parts[0];
        if (header[0] != _short || header[1] != (_isTall ? 1 : 0) || !(header[2] > 0 && header[3] > 0 && header[6] > 0))
            throw WarmStart.Mismatch();
        var ratio = header[2] / _unit;
        Penalty = header[3] * ratio;
        _split = _split with { Bound = Penalty * _weight };
        new PanelSource(Data, parts[1], new Split(header[4], header[5], header[6], 1), SourceKind.Multiplier)
            .CopyTo(_context, new MatrixView(SpareBuffer, _short, _long));
        Vectors.Combine(ratio, parts[1], (_split.Bound / header[6]) - ratio, SpareBuffer, _state);
        _sums = Source(SourceKind.Multiplier).Measure(_context);
        FitNoiseBall();
    }
}
