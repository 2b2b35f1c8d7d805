using Falc.Interop;
using Falc.Solver;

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
    private readonly Workspace _workspace;
    private readonly int _short;
    private readonly int _long;
    private readonly NativeBuffer _square;
    private readonly NativeBuffer _rows;
    private readonly NativeBuffer _dense;
    private readonly double[] _values;
    private readonly FullSvd _full;
    private readonly int _deepestBeforeGram;
    private readonly int _deepestBeforeFull;
    private double _largest;
    private bool _needsExact;

    public Shrinker(Workspace workspace, int shortSide, int longSide)
    {
        _workspace = workspace;
        _short = shortSide;
        _long = longSide;
        _square = workspace.NewBuffer();
        _rows = workspace.NewBuffer();
        _dense = workspace.NewBuffer();
        _values = new double[shortSide];
        _full = new FullSvd(workspace, longSide, shortSide);
        Partial = new PartialSvd(workspace, shortSide, longSide);

        // Costs are in multiply-adds at the speed of a matrix product; LAPACK's routines run far below that speed.
        double p = shortSide, q = longSide;
        static double SmallSvd(double k) => (8000 * k * k) + (20 * k * k * k);
        for (var k = 8; k < shortSide; k += 8)
        {
            var partial = 1.3 * ((2 * p * q * k) + (3 * (p + q) * k * k) + SmallSvd(k));
            _deepestBeforeGram = partial < (p * q * ((p / 2) + k + 16)) + (4000 * p * p) + (6 * p * p * p) ? k : _deepestBeforeGram;
            _deepestBeforeFull = partial < (20 * p * p * (q - p)) + SmallSvd(p) ? k : _deepestBeforeFull;
        }
    }

    public PartialSvd Partial { get; }

    /// <summary>The route of the last shrinkage.</summary>
    public SvdRoute Route { get; private set; }

    /// <summary>Keeps the next shrinkage off the partial route, which also gives that route a fresh block.</summary>
    public void RequireExact() => _needsExact = true;

    public void Shrink(in PanelSource source, double threshold, Factors result)
    {
        _workspace.SvdCount++;
        var deepest = _needsExact ? 0 : GramSuits(threshold) ? _deepestBeforeGram : _deepestBeforeFull;
        _needsExact = false;
        if (Partial.TryShrink(source, threshold, deepest, result))
            (Route, _largest) = (SvdRoute.Partial, Partial.Largest);
        else if (!GramSuits(threshold) || !TryGram(source, threshold, result))
            ByFullSvd(source, threshold, result);
    }

    /// <summary>Shrinks through the eigenvectors of A Aᵀ. False when the threshold is too far below the largest value.</summary>
    public bool TryGram(in PanelSource source, double threshold, Factors result)
    {
        var context = _workspace.Context;
        var gram = _square.Take(_short, _short);
        source.Gram(context, gram);
        context.Eigen(gram, _values, vectors: true);
        Array.Reverse(_values);
        foreach (ref var value in _values.AsSpan())
            value = Math.Sqrt(Math.Max(value, 0));
        _largest = _values[0];
        if (!GramSuits(threshold))
            return false;

        result.SetShrunk(_values, threshold);
        var leading = _rows.Take(_short, Partial.DepthFor(result.Rank));
        for (var k = 0; k < leading.Columns; k++)
            gram.Values.Slice((_short - 1 - k) * _short, _short).CopyTo(leading.Values[(k * _short)..]);
        Keep(leading.T, result, SvdRoute.Gram);
        if (result.Rank == 0)
            return true;
        var inverted = _rows.Take(result.Rank, _short);
        for (var k = 0; k < result.Rank; k++)
            _values[k] = 1 / _values[k];
        Factors.ScaleRows(_values.AsSpan(0, result.Rank), result.Short, inverted);
        source.Sweep(context, inverted, result.Long, default);
        return true;
    }

    public void ByFullSvd(in PanelSource source, double threshold, Factors result)
    {
        var dense = _dense.Take(_short, _long);
        source.CopyTo(_workspace.Context, dense);
        _full.Decompose(dense.T);
        _largest = _full.Values[0];
        result.SetShrunk(_full.Values, threshold);
        _workspace.Context.Copy(_full.U.ColumnRange(0, result.Rank).T, result.Long);
        Keep(_full.Vt.RowRange(0, Partial.DepthFor(result.Rank)), result, SvdRoute.Full);
    }

    private void Keep(MatrixView leadingVectors, Factors result, SvdRoute route)
    {
        Route = route;
        Partial.Seed(leadingVectors);
        _workspace.Context.Copy(leadingVectors.RowRange(0, result.Rank), result.Short);
        result.Weigh();
    }

    /// <summary>The Gram route leaves an error of about ε σ₁² / threshold in the shrunk matrix.</summary>
    private bool GramSuits(double threshold) => threshold >= _largest * Math.Max(GramFloor, Epsilon / _workspace.Accuracy);
}
