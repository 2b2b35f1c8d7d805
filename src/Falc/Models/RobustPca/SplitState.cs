using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;
using Falc.Spread;

namespace Falc.Models;

/// <summary>
/// Robust PCA's matrices, held wide and scaled to unit size: the data, and the one state t = S + noise + λθ. The sparse part and
/// the multiplier follow from the state by its <see cref="Split"/>.
/// </summary>
internal sealed class SplitState
{
    /// <summary>A root for the noise ball that moves by less than this share is off by about its square.</summary>
    private const double NearRoot = 0.05;
    private readonly NativeContext _context;
    private readonly Team _team;
    private readonly NativeBuffer _basis;
    private SplitSums _sums;
    private bool _areSumsStale;

    public SplitState(Workspace workspace, ScaledData data, RobustPcaOptions options)
    {
        var wide = data.Slice.Wide(data.Matrix);
        var isBox = options.NoiseNorm == NoiseNorm.LInfinity;
        _context = workspace.Context;
        _team = data.Team;
        _basis = workspace.NewBuffer();
        ShortSide = wide.Rows;
        LongSide = wide.Columns;
        WholeLongSide = data.Slice.LongSide;
        DataBuffer = LargeArrays.Allocate(ShortSide * LongSide);
        Cells = LargeArrays.Allocate(ShortSide * LongSide);
        SpareBuffer = LargeArrays.Allocate(ShortSide * Math.Max(ShortSide, LongSide));
        Radius = isBox ? 0 : options.Noise / data.Unit;
        Split = new Split(isBox ? options.Noise / data.Unit : 0, Contraction: 1, Bound: 0, Rescale: 1, options.Nonnegative ? 1 : 0);
        _context.Copy(wide, Data, 1 / data.Unit);
    }

    public int ShortSide { get; }

    /// <summary>The lines that this rank holds, and those of all ranks.</summary>
    public int LongSide { get; }

    public int WholeLongSide { get; }

    /// <summary>The radius of the ℓ2 noise ball.</summary>
    public double Radius { get; }

    public Split Split { get; set; }

    public Memory<double> Cells { get; }

    /// <summary>The scaled data. Once the solve is over, the caller may write a result there.</summary>
    public Memory<double> DataBuffer { get; }

    /// <summary>Room for a Gram matrix, a factor or a trial multiplier. Once the solve is over, the caller may write there.</summary>
    public Memory<double> SpareBuffer { get; }

    public MatrixView Data => new(DataBuffer.Span, ShortSide, LongSide);

    public MatrixView Spare => new(SpareBuffer.Span[..Cells.Length], ShortSide, LongSide);

    /// <summary>The matrix that the next step shrinks.</summary>
    public PanelSource Argument => new(Data, Cells.Span, Split, SourceKind.Argument);

    /// <summary>λθ.</summary>
    public PanelSource Multiplier => new(Data, Cells.Span, Split, SourceKind.Multiplier);

    /// <summary>The sums over the multiplier as it is now.</summary>
    public SplitSums Sums
    {
        get
        {
            if (_areSumsStale)
                _sums = Measure(Multiplier);
            _areSumsStale = false;
            return _sums;
        }
    }

    public void Clear(double bound)
    {
        _context.Clear(new MatrixView(Cells.Span, ShortSide, LongSide));
        Split = Split with { Bound = bound };
    }

    /// <summary>Rebuilds the state for this solve's bound, noise and scale from the slack and the multiplier of an earlier one.</summary>
    public void Restore(SavedSplit saved, double ratio, double bound)
    {
        Split = Split with { Bound = bound };
        new PanelSource(Data, saved.State.Span, saved.Split with { Nonnegative = Split.Nonnegative }, SourceKind.Multiplier)
            .CopyTo(_context, Spare);
        Vectors.Combine(ratio, saved.State.Span, (bound / saved.Split.Bound) - ratio, Spare.Values, Cells.Span);
        _areSumsStale = true;
        FitNoiseBall(isRough: false);
    }

    /// <summary>What the noise and nonnegativity take off the dual objective.</summary>
    public double Conjugate(in SplitSums sums) => sums.ConjugateSum + (Radius * Math.Sqrt(sums.MultiplierSquares));

    /// <summary>
    /// Moves toward the factors. If they lack their long side, it is found on the way from the threshold that they were shrunk by.
    /// </summary>
    public SplitSums MoveToward(Factors factors, double? threshold, double relaxation, double bound)
    {
        _areSumsStale = false;
        var basis = threshold is { } by ? Dual(factors, by) : default;
        return _sums = _team.SumFields(Move(basis, factors.Weighted, factors.Long, relaxation, bound));
    }

    /// <summary>Takes a step in which the argument is shrunk along the factors' short vectors, and not along its own.</summary>
    public void Coast(Factors factors, double threshold, double relaxation, double bound) =>
        Move(Dual(factors, threshold), factors.Weighted, default, relaxation, bound);

    /// <summary>The size of the sparse part that goes with the leading part of some factors.</summary>
    public double OutlierSumOf(Factors factors, int rank, double bound) =>
        _team.Sum(Move(default, factors.Weighted.RowRange(0, rank), factors.Long.RowRange(0, rank), relaxation: 0, bound).OutlierSum);

    /// <summary>The sums over a multiplier.</summary>
    public SplitSums Measure(in PanelSource multiplier) => _team.SumFields(multiplier.Measure(_context));

    /// <summary>The lower triangle of its Gram matrix.</summary>
    public void Gram(in PanelSource multiplier, MatrixView destination)
    {
        multiplier.Gram(_context, destination);
        _team.Sum(destination.Values);
    }

    /// <summary>Adds left × right to the multiplier, as far as the box lets it.</summary>
    public void ShiftMultiplier(MatrixView left, MatrixView right)
    {
        _context.Multiply(left, right, new MatrixView(Cells.Span, ShortSide, LongSide), add: true);
        _areSumsStale = true;
    }

    /// <summary>
    /// With an ℓ2 noise ball the multiplier is clip(c t), where c solves (1 − c) ‖clip(c t)‖ = c δ. Each pass fixes which cells
    /// are clipped, and the root for that choice is then found without the matrix. A rough step makes do with a near root.
    /// </summary>
    public void FitNoiseBall(bool isRough)
    {
        for (var pass = 0; Radius > 0 && pass < 50; pass++)
        {
            var clipped = Sums.ClippedCount * Split.Bound * Split.Bound;
            var free = Math.Max(0, Sums.MultiplierSquares - clipped) / (Split.Contraction * Split.Contraction);
            var (low, high) = (1e-30, 1.0);
            while (high - low > 1e-15 * high)
            {
                var middle = Math.Sqrt(low * high);
                (low, high) = (1 - middle) * Math.Sqrt(free + (clipped / (middle * middle))) > Radius ? (middle, high) : (low, middle);
            }

            var change = Math.Abs(high - Split.Contraction);
            if (change <= (1e-10 * high * (1 - high)) + (2e-15 * high))
                return;
            Split = Split with { Contraction = high };
            _areSumsStale = true;
            if (isRough && change <= NearRoot * high * (1 - high))
                return;
        }
    }

    private MatrixView Dual(Factors factors, double threshold) => factors.Dual(threshold, _basis.Take(factors.Rank * ShortSide));

    private SplitSums Move(MatrixView basis, MatrixView weighted, MatrixView right, double relaxation, double bound)
    {
        var left = new MatrixView(SpareBuffer.Span[..(ShortSide * weighted.Rows)], ShortSide, weighted.Rows);
        _context.Copy(weighted.T, left);
        var next = Split with { Bound = bound, Rescale = 1 };
        var sums = Argument.Update(_context, basis, left, right, relaxation, next);
        Split = next;
        return sums;
    }
}
