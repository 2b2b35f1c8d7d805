using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>
/// Robust PCA's lower bound. The multiplier lies in the dual box by construction. Scaled into the spectral ball too, its dual
/// objective is a bound.
/// </summary>
internal sealed class SplitProof(Workspace workspace, SplitState state, Shrinker shrinker, double tolerance)
{
    /// <summary>A proof is tried only when the estimate leaves this share of the tolerance, as it is always too hopeful.</summary>
    private const double Promising = 0.95;

    /// <summary>The share of the remaining tolerance that a claimed norm may spend. The rest is kept against rounding.</summary>
    private const double ClaimShare = 0.9;

    /// <summary>Trimming cuts the gap by a factor between these two.</summary>
    private const double LeastTrimGain = 2;
    private const double MostTrimGain = 10;

    /// <summary>Clipping to the box afterwards undoes a part of the trim, so it is made this much deeper.</summary>
    private const double TrimDepth = 1.2;

    /// <summary>Trimming needs two square matrices, which are small only beside a matrix this wide.</summary>
    private const int LeastTrimWidth = 4;

    /// <summary>Any multiplier gives a bound, so single precision may shape it while its error is far below the tolerance.</summary>
    private const double RoughTolerance = 1e-5;

    /// <summary>What an alignment leaves of the gap comes from both sides of L, and the estimate sees only one.</summary>
    private const double PromisingIfAligned = 0.5;
    private readonly NativeContext _context = workspace.Context;
    private readonly NativeBuffer _vectors = workspace.NewBuffer();
    private readonly NativeBuffer _trim = workspace.NewBuffer();
    private readonly double[] _eigenvalues = new double[state.ShortSide];
    private bool _hasAlignmentFailed;

    public double LowerBound { get; private set; }

    public bool CanAlign => !_hasAlignmentFailed && shrinker.Route == SvdRoute.Partial
        && state.Split is { DeadZone: 0, Contraction: 1, Nonnegative: 0 };

    private MatrixView Gram => new(state.SpareBuffer.Span[..(state.ShortSide * state.ShortSide)], state.ShortSide, state.ShortSide);

    private bool CanTrim => state.WholeLongSide / LeastTrimWidth >= state.ShortSide && state.Split is { DeadZone: 0, Nonnegative: 0 };

    public double GapAt(double objective) => Math.Abs(1 - (LowerBound / objective));

    /// <summary>Raises the bound if the multiplier allows, and returns the gap that the multiplier gives or promises.</summary>
    public double Certify(double objective, double penalty, bool isAligned)
    {
        if (shrinker.Route != SvdRoute.Partial)
        {
            var gap = 1 - (RaiseExactly(penalty) / objective);
            if (!CanTrim || gap <= tolerance)
                return gap;
            return gap < MostTrimGain * tolerance ? Math.Min(gap, 1 - (RaiseByTrimming(penalty) / objective)) : gap / LeastTrimGain;
        }

        double estimate;
        using (_context.Rounding(isAligned && tolerance > RoughTolerance))
            estimate = Math.Max(penalty, shrinker.Partial.LargestOnBasis(state.Multiplier));
        var promised = 1 - (DualValue(state.Sums) / estimate / objective);
        var hope = isAligned ? PromisingIfAligned : Promising;
        if (promised > hope * tolerance)
            return isAligned ? promised / hope : Math.Max(promised, tolerance);
        var room = ClaimShare * (tolerance - promised);
        var claim = estimate * (1 + (isAligned ? room : Math.Min(room, Math.Max(promised, 1e-9))));
        state.Gram(state.Multiplier, Gram);
        if (SpectralBound.Holds(workspace, Gram, state.WholeLongSide, claim))
        {
            Raise(state.Sums, claim);
            return promised;
        }

        // Without an alignment, the block must have missed a singular value.
        _hasAlignmentFailed |= isAligned;
        if (!isAligned)
            shrinker.RequireExact();
        return 2 * tolerance;
    }

    /// <summary>
    /// At the optimum, the multiplier is λ I between L's singular vectors. Only its error there moves the bound in the first order,
    /// so this takes that error out, through the share of the cells that are free to move.
    /// </summary>
    public void Align(Factors factors, double penalty, double freeShare)
    {
        var rows = _vectors.Take(factors.Rank, state.LongSide);
        var error = _trim.Take(factors.Rank, factors.Rank);
        using var precision = _context.Rounding(tolerance > RoughTolerance);
        state.Multiplier.Sweep(_context, factors.Short, rows, default);
        workspace.Overlap(workspace.Team, rows, factors.Long, error);
        for (var k = 0; k < factors.Rank; k++)
            error[k, k] -= penalty;
        _context.Multiply(error, factors.Long, rows, -1 / freeShare);
        state.ShiftMultiplier(factors.Short.T, rows);
    }

    /// <summary>Raises the bound to what the multiplier's exact norm gives, and returns that.</summary>
    public double RaiseExactly(double penalty)
    {
        var gram = CanTrim ? _vectors.Take(state.ShortSide, state.ShortSide) : Gram;
        state.Gram(state.Multiplier, gram);
        if (CanTrim)
            gram.Values.CopyTo(_trim.Take(gram.Values.Length));
        return Raise(state.Sums, Math.Max(penalty, SpectralBound.FromGram(workspace, gram, state.WholeLongSide, _eigenvalues)));
    }

    /// <summary>
    /// Scaling the whole multiplier for the sake of a few singular values wastes much. This shrinks only those, and clips the
    /// result to the box again.
    /// </summary>
    private double RaiseByTrimming(double penalty)
    {
        var size = state.ShortSide;
        var vectors = _trim.Take(size, size);
        var map = _vectors.Take(size, size);
        _context.Eigen(vectors, _eigenvalues, vectors: true);
        foreach (ref var value in _eigenvalues.AsSpan())
            value = value > penalty * penalty ? 1 - (TrimDepth * (1 - (penalty / Math.Sqrt(value)))) : 1;
        _context.Copy(vectors.T, Gram);
        Factors.ScaleRows(_eigenvalues, Gram, Gram);
        _context.Multiply(vectors, Gram, map);
        using (_context.Rounding(tolerance > RoughTolerance))
            state.Multiplier.Sweep(_context, map, state.Spare, default);

        var trimmed = new PanelSource(state.Data, state.Spare.Values, state.Split with { Contraction = 1 }, SourceKind.Multiplier);
        state.Gram(trimmed, map);
        var norm = SpectralBound.FromGram(workspace, map, state.WholeLongSide, _eigenvalues);
        return Raise(state.Measure(trimmed), Math.Max(penalty, norm));
    }

    private double DualValue(in SplitSums sums) => sums.MultiplierData - state.Conjugate(sums);

    private double Raise(in SplitSums sums, double norm)
    {
        var bound = DualValue(sums) / norm;
        LowerBound = Math.Max(LowerBound, bound);
        return bound;
    }
}
