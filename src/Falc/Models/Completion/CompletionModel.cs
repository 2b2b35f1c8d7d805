using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>
/// Matrix completion with the iterate kept as factors, and the gradient and the multiplier only on the observed cells. Time and
/// memory grow with those cells and with (m + n) · rank. The matrix is held wide and scaled to unit size.
/// </summary>
internal sealed class CompletionModel : Model
{
    private readonly Run _run;
    private readonly NativeContext _context;
    private readonly Observations _cells;
    private readonly double _unit;
    private readonly double _radius;
    private readonly double[] _data;
    private readonly double[] _multiplier;
    private readonly double[] _pull;
    private readonly double[] _scratch;
    private readonly SparseSource _source;
    private readonly PartialSvd _svd;
    private readonly SparseSpectralBound _spectralBound;
    private readonly StepLength _stepLength;
    private readonly GapForecast _forecast;
    private readonly NativeBuffer _overlaps;
    private readonly Factors _kept;
    private Iterate _last;
    private Iterate _current;
    private Iterate _next;
    private double _curvature = 1;
    private double _subgradient;
    private double _lowerBound;

    public CompletionModel(Run run, Observations cells, double noise)
    {
        var workspace = run.Workspace;
        var p = cells.ShortSide;
        var q = cells.LongSide;
        _run = run;
        _context = workspace.Context;
        _cells = cells;
        _unit = Units.For(Vectors.Largest(cells.Values));
        _radius = noise / _unit;
        _data = Vector();
        _multiplier = Vector();
        _pull = Vector();
        _scratch = Vector();
        Vectors.Scale(1 / _unit, cells.Values, _data);
        _source = cells.Source(workspace);
        _svd = new PartialSvd(workspace, p, q);
        _spectralBound = new SparseSpectralBound(workspace, p, q);
        _overlaps = workspace.NewBuffer();
        _last = NewIterate();
        _current = NewIterate();
        _next = NewIterate();
        _kept = new Factors(workspace, p, q);
        _forecast = new GapForecast(run.Options.Gap, firstRatio: 0.1);

        // A low-rank matrix that is spread evenly meets about the observed share of the curvature.
        _stepLength = new StepLength(Math.Min(1, 1.5 * cells.Count / ((double)p * q)));
        if (run.Options.WarmStart is { } warmStart)
        {
            Restore(warmStart);
        }
        else
        {
            _svd.TryShrink(_source.Set(_data), double.PositiveInfinity, p, _next.Factors);
            Penalty = 0.9 * _svd.Largest;
        }

        double[] Vector() => LargeArrays.Zeros(cells.Count);
        Iterate NewIterate() => new(new Factors(workspace, p, q), Vector());
    }

    /// <summary>A warm start for more cells, of which the earlier solve saw those listed.</summary>
    public static WarmStart Widen(WarmStart start, int[] seen, int count)
    {
        var multiplier = new double[count];
        for (var k = 0; k < seen.Length; k++)
            multiplier[seen[k]] = start.Parts[1].Span[k];
        return new WarmStart(start.Kind, [start.Parts[0], multiplier, .. start.Parts[2..]]);
    }

    public LowRankMatrix KeptFactors() => _kept.Export(_cells.IsTall, _unit);

    public WarmStart Save(double penalty)
    {
        Vectors.Scale(penalty / Penalty, _multiplier, _multiplier);
        var factors = _current.Factors;
        return new(
            WarmStartKind.Completion,
            new[] { _unit, penalty },
            _multiplier,
            factors.Values.ToArray(),
            factors.Short.Values.ToArray(),
            factors.Long.Values.ToArray());
    }

    public override StepOutcome Advance(double momentum)
    {
        Vectors.Combine(1 + momentum, _current.Samples, -momentum, _last.Samples, _scratch);
        var residual = Pull(_scratch);

        // Early residuals are mostly sampling noise. Letting the rank grow only step by step keeps that noise out of the factors.
        var mostRank = _current.Factors.Rank + Math.Max(8, _current.Factors.Rank / 4);
        double move, lipschitz;
        do
        {
            lipschitz = _stepLength.Lipschitz;
            Vectors.Scale(-1 / lipschitz, _pull, _scratch);
            _source.Set(_scratch, 1 + momentum, _current.Factors, -momentum, _last.Factors);
            _svd.TryShrink(_source, Penalty / lipschitz, _cells.ShortSide, _next.Factors, mostRank);
            _run.Workspace.SvdCount++;
            Complete(_next, _current);

            Vectors.Combine(1 + momentum, _current.Samples, -momentum, _last.Samples, _scratch);
            Vectors.Combine(1, _next.Samples, -1, _scratch, _scratch);
            move = SquaredMove(momentum, Vectors.Dot(_scratch, _scratch));
        }
        while (lipschitz < 1 && !_stepLength.Accepts(_curvature));
        if (lipschitz >= 1)
            _stepLength.Accepts(Math.Min(_curvature, 1));

        Vectors.Combine(1, _next.Samples, -1, _current.Samples, _last.Samples);
        var isUphill = Vectors.Dot(_scratch, _last.Samples) < 0;
        (_last, _current, _next) = (_current, _next, _last);
        _subgradient = lipschitz * Math.Sqrt(move);
        return new StepOutcome(_subgradient / Math.Sqrt(lipschitz), residual, isUphill);
    }

    public override Assessment UpdateMultipliers()
    {
        var residual = Pull(_current.Samples) / Vectors.Norm(_data);
        _pull.CopyTo(_multiplier, 0);
        var objective = _current.Factors.NuclearNorm;
        var size = Math.Max(objective, _lowerBound);
        var dualResidual = _subgradient / (Penalty * Math.Sqrt(Math.Max(1, _current.Factors.Rank)));

        // What the iterate saves by lying outside the constraint, to first order.
        var shortfall = size > 0 ? Math.Abs(Vectors.Dot(_multiplier, _scratch)) / Penalty / size : 1;
        var indicator = dualResidual + (10 * shortfall);
        if (GapAt(objective) > _run.Options.Gap && objective > 0 && _forecast.IsDue(indicator))
            _forecast.Learn(indicator, Certify(objective));

        var gap = Math.Max(GapAt(objective), shortfall);
        return new Assessment
        {
            Objective = objective * _unit,
            Residual = residual,
            Gap = gap <= _run.Options.Gap ? gap : Math.Min(gap, _forecast.Predict(indicator)),
            IsGapClosed = gap <= _run.Options.Gap,
            Balance = Assessment.BalanceOf(dualResidual, residual, gap <= _run.Options.Gap),
            Rank = _current.Factors.Rank,
        };
    }

    public override void SetPenalty(double penalty)
    {
        Vectors.Scale(penalty / Penalty, _multiplier, _multiplier);
        Penalty = penalty;
    }

    public override void KeepIterate() => _kept.CopyFrom(_current.Factors);

    public override Outcome Conclude(SolverStatus status, in Assessment kept)
    {
        if (!kept.IsGapClosed)
            Prove(goal: 0);
        return new Outcome(status, kept.Objective, _lowerBound * _unit, GapAt(kept.Objective / _unit), kept.Residual);
    }

    private double GapAt(double objective) => objective > 0 ? Math.Abs(objective - _lowerBound) / Math.Max(objective, _lowerBound) : 1;

    /// <summary>
    /// Finds the envelope's gradient, v − project(v) at v = samples − data + λθ. Leaves the residual in the scratch, and returns its
    /// length.
    /// </summary>
    private double Pull(double[] samples)
    {
        Vectors.Combine(1, samples, -1, _data, _pull);
        Vectors.Add(1, _multiplier, _pull);
        if (_radius > 0)
            Vectors.Scale(Math.Max(0, 1 - (_radius / Vectors.Norm(_pull))), _pull, _pull);
        Vectors.Combine(1, _pull, -1, _multiplier, _scratch);
        return Vectors.Norm(_scratch);
    }

    /// <summary>Fills in what follows from an iterate's factors.</summary>
    private void Complete(Iterate iterate, Iterate before)
    {
        _source.ByLong.Sample(_context, iterate.Factors.Weighted, iterate.Factors.Long, iterate.Samples);
        iterate.Square = Vectors.Dot(iterate.Factors.Values, iterate.Factors.Values);
        iterate.WithPrevious = InnerProduct(iterate.Factors, before.Factors);
    }

    /// <summary>The squared length of the step, from the factors' inner products, and the curvature that it met.</summary>
    private double SquaredMove(double momentum, double observedSquares)
    {
        var ahead = 1 + momentum;
        var move = _next.Square + (ahead * ahead * _current.Square) - (2 * ahead * _next.WithPrevious);
        if (momentum != 0)
        {
            var withLast = InnerProduct(_next.Factors, _last.Factors) - (ahead * _current.WithPrevious);
            move += momentum * ((momentum * _last.Square) + (2 * withLast));
        }

        // Those products cancel for a tiny step, whose length is then inferred from the last curvature that could be measured.
        if (move <= 1e-12 * _next.Square)
            return observedSquares / (_curvature = Math.Min(_stepLength.Lipschitz, Math.Max(_curvature, _stepLength.Lipschitz / 1.2)));
        _curvature = Math.Min(1, observedSquares / move);
        return move;
    }

    private double InnerProduct(Factors a, Factors b)
    {
        var room = _overlaps.Take(2 * a.Rank * b.Rank);
        var shortOverlap = new MatrixView(room[..(room.Length / 2)], a.Rank, b.Rank);
        var longOverlap = new MatrixView(room[(room.Length / 2)..], a.Rank, b.Rank);
        _context.Multiply(a.Weighted, b.Weighted.T, shortOverlap);
        _context.Multiply(a.Long, b.Long.T, longOverlap);
        return Vectors.Dot(shortOverlap.Values, longOverlap.Values);
    }

    /// <summary>Any Y on the observed cells, divided by its spectral norm, gives a bound. This is the numerator.</summary>
    private double DualValue() => -Vectors.Dot(_multiplier, _data) - (_radius * Vectors.Norm(_multiplier));

    /// <summary>Raises the lower bound if the multiplier allows, and returns the gap that the multiplier gives or promises.</summary>
    private double Certify(double objective)
    {
        var tolerance = _run.Options.Gap;
        var value = DualValue();
        var estimate = _svd.LargestOnBasis(_source.Set(_multiplier));
        var promised = Math.Abs(1 - (value / estimate / objective));
        if (!(promised <= 0.8 * tolerance))
            return Math.Max(promised, tolerance);
        Prove(goal: value / (objective * (1 - ((promised + (2 * tolerance)) / 3))));
        if (GapAt(objective) <= tolerance)
            return promised;

        // The block has missed a singular value.
        _svd.Widen();
        return 3 * tolerance;
    }

    private void Prove(double goal)
    {
        if (DualValue() is var value and > 0)
            _lowerBound = Math.Max(_lowerBound, value / _spectralBound.Of(_source.Set(_multiplier), _current.Factors.Short, goal));
    }

    private void Restore(WarmStart warmStart)
    {
        var rank = warmStart.Parts.Length > 2 ? Math.Min(warmStart.Parts[2].Length, _cells.ShortSide) : 0;
        var parts = warmStart.Open(WarmStartKind.Completion, 2, _cells.Count, rank, rank * _cells.ShortSide, rank * _cells.LongSide);
        var ratio = parts[0].Span[0] / _unit;
        var factors = _current.Factors;
        Penalty = parts[0].Span[0] > 0 && parts[0].Span[1] > 0 ? ratio * parts[0].Span[1] : throw WarmStart.Mismatch();
        Vectors.Scale(ratio, parts[1].Span, _multiplier);
        factors.Rank = rank;
        Vectors.Scale(ratio, parts[2].Span, factors.Values);
        parts[3].Span.CopyTo(factors.Short.Values);
        parts[4].Span.CopyTo(factors.Long.Values);
        factors.Weigh();
        _svd.Seed(factors.Short);
        Complete(_current, _last);
    }

    /// <summary>An iterate's factors, its observed cells, and its inner products with itself and with the iterate before it.</summary>
    private sealed class Iterate(Factors factors, double[] samples)
    {
        public Factors Factors => factors;

        public double[] Samples => samples;

        public double Square { get; set; }

        public double WithPrevious { get; set; }
    }
}
