using Falc.Interop;
using Falc.Solver;
using Falc.Spread;

namespace Falc.Spectral;

/// <summary>The ways to a matrix's leading singular triplets.</summary>
internal enum SvdRoute
{
    Partial,
    Gram,
    Full,
}

/// <summary>Singular value shrinkage of a wide matrix, by whichever route is cheapest and accurate enough.</summary>
internal sealed class Shrinker
{
    private const double Epsilon = 2.2e-16;

    /// <summary>Below this share of the largest value, a Gram matrix's eigenvalues are mostly rounding error.</summary>
    private const double GramFloor = 3e-7;

    /// <summary>LAPACK counts an SVD's workspace of 5 p² cells in 32 bits.</summary>
    private const int LargestShortSide = 20_724;
    private readonly Workspace _workspace;
    private readonly int _short;
    private readonly int _long;
    private readonly Memory<double> _room;
    private readonly NativeBuffer _square;
    private readonly NativeBuffer _dense;
    private readonly double[] _values;
    private readonly FullSvd _full;
    private readonly int _deepestBeforeGram;
    private readonly int _deepestBeforeFull;
    private double _largest;
    private double _threshold;
    private bool _needsExact;
    private SvdRoute _budgeted;

    /// <summary>A caller that has room for the Gram matrix, and does not need it during a shrinkage, may lend it.</summary>
    public Shrinker(Workspace workspace, int shortSide, int longSide, Memory<double> room = default)
    {
        RequireSize(shortSide, longSide);
        _room = room;
        _workspace = workspace;
        _short = shortSide;
        _long = longSide;
        _square = workspace.NewBuffer();
        _dense = workspace.NewBuffer();
        _values = new double[shortSide];
        var whole = Slice.Join(workspace.Team, longSide, shortSide, spreadsColumns: false);
        _full = new FullSvd(workspace, longSide, shortSide, whole);
        Partial = new PartialSvd(workspace, shortSide, longSide) { IsThrifty = true };

        // Costs are in multiply-adds at the speed of a matrix product; LAPACK's routines run far below that speed.
        double p = shortSide, q = Math.Max(shortSide, (double)whole.LongSide / workspace.Team.Size);
        static double SmallSvd(double k) => (8000 * k * k) + (20 * k * k * k);
        for (var k = 8; k < shortSide; k += 8)
        {
            var partial = 1.3 * ((2 * p * q * k) + (3 * (p + q) * k * k) + SmallSvd(k));
            _deepestBeforeGram = partial < (p * q * ((p / 2) + k + 16)) + (4000 * p * p) + (6 * p * p * p) ? k : _deepestBeforeGram;
            _deepestBeforeFull = partial < (20 * p * p * (q - p)) + SmallSvd(p) ? k : _deepestBeforeFull;
        }
    }

    public PartialSvd Partial { get; }

    /// <summary>The largest singular value at the last shrinkage; zero before the first.</summary>
    public double Largest => _largest;

    /// <summary>The route of the last shrinkage.</summary>
    public SvdRoute Route { get; private set; }

    /// <summary>Whether the Gram route leaves the long vectors to the caller, who gets them from <see cref="Factors.Dual"/>.</summary>
    public bool LeavesLongSide { get; init; }

    /// <summary>Refuses a matrix that some route could not take, so that no solve fails half way.</summary>
    public static void RequireSize(int shortSide, int longSide)
    {
        if (shortSide > LargestShortSide)
        {
            throw new InsufficientMemoryException(
                $"A dense {shortSide}×{longSide} matrix is beyond LAPACK, which takes a shorter side of at most {LargestShortSide}.");
        }
    }

    /// <summary>Keeps the next shrinkage off the partial route, which also gives that route a fresh block.</summary>
    public void RequireExact() => _needsExact = true;

    public void Shrink(in PanelSource source, double threshold, Factors result, bool isHasty = false)
    {
        _workspace.SvdCount++;
        var deepest = _needsExact ? 0 : GramSuits(threshold) ? _deepestBeforeGram : _deepestBeforeFull;
        _needsExact = false;
        _threshold = threshold;
        if (Partial.TryShrink(source, threshold, deepest, result, isHasty: isHasty))
            (Route, _largest) = (SvdRoute.Partial, Partial.Largest);
        else if (!GramSuits(threshold) || !TryGram(source, threshold, result))
            ByFullSvd(source, threshold, result);
    }

    /// <summary>Shrinks through the eigenvectors of A Aᵀ. False when the threshold is too far below the largest value.</summary>
    public bool TryGram(in PanelSource source, double threshold, Factors result)
    {
        var context = _workspace.Context;
        Budget(SvdRoute.Gram, cells: (_room.IsEmpty ? 3.0 : 2.0) * _short * _short);
        var gram = _room.IsEmpty ? _square.Take(_short, _short) : new MatrixView(_room.Span[..(_short * _short)], _short, _short);
        source.Gram(context, gram);
        _workspace.Team.Sum(gram.Values);
        _workspace.Eigen(gram, _values);
        Array.Reverse(_values);
        foreach (ref var value in _values.AsSpan())
            value = Math.Sqrt(Math.Max(value, 0));
        _largest = _values[0];
        if (!GramSuits(threshold))
            return false;

        result.SetShrunk(_values, threshold);
        var leading = gram.ColumnRange(_short - Partial.DepthFor(result.Rank), Partial.DepthFor(result.Rank));
        leading.Values.Reverse();
        for (var k = 0; k < leading.Columns; k++)
            leading.Values.Slice(k * _short, _short).Reverse();
        Keep(leading.T, result, SvdRoute.Gram);
        if (result.Rank > 0 && !LeavesLongSide)
            source.Sweep(context, result.Dual(threshold, gram.Values), result.Long, default);
        return true;
    }

    public void ByFullSvd(in PanelSource source, double threshold, Factors result)
    {
        Budget(SvdRoute.Full, cells: ((3.0 * _long) + (5.0 * _short)) * _short);
        var dense = _dense.Take(_short, _long);
        source.CopyTo(_workspace.Context, dense);
        _full.Decompose(dense.T);
        _largest = _full.Values[0];
        result.SetShrunk(_full.Values, threshold);
        _workspace.Context.Copy(_full.U.ColumnRange(0, result.Rank).T, result.Long);
        Keep(_full.Vt.RowRange(0, Partial.DepthFor(result.Rank)), result, SvdRoute.Full);
    }

    private void Budget(SvdRoute route, double cells)
    {
        if (route > _budgeted)
            MemoryBudget.Require(8 * cells, "The SVD of a matrix of this size and rank");
        _budgeted = route > _budgeted ? route : _budgeted;
    }

    private void Keep(MatrixView leadingVectors, Factors result, SvdRoute route)
    {
        Route = route;
        if (leadingVectors.Rows <= Math.Max(_deepestBeforeGram, GramSuits(_threshold) ? 0 : _deepestBeforeFull))
            Partial.Seed(leadingVectors);
        else
            Partial.Drop();
        _workspace.Context.Copy(leadingVectors.RowRange(0, result.Rank), result.Short);
        result.Weigh();
    }

    /// <summary>The Gram route leaves an error of about ε σ₁² / threshold in the shrunk matrix.</summary>
    private bool GramSuits(double threshold) => threshold >= _largest * Math.Max(GramFloor, Epsilon / _workspace.Accuracy);
}
