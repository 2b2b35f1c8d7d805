using Falc.Interop;
using Falc.Solver;

namespace Falc.Spectral;

/// <summary>
/// The leading singular triplets of a matrix that changes a little between calls. It keeps a block of singular vectors, with
/// some to spare, and refines it by one sweep per call. It can miss a singular value, so no certificate may rest on it.
/// </summary>
internal sealed class PartialSvd(Workspace workspace, int shortSide, int longSide)
{
    private const int Lanes = 8;
    private const int LeastSpare = 5;
    private const int SpareAtClearGap = 4;
    private const int MostExtraSpare = 128;

    /// <summary>What a solve holds of matrices like the block, and of its square in the small SVD.</summary>
    private const int BlockCopies = 6;
    private const int SquareCopies = 16;

    /// <summary>A value under this share of the threshold stays below it, however rough its estimate.</summary>
    private const double ClearGap = 0.25;

    /// <summary>A gap is clear too when a value is under these shares of the threshold and of the value before it.</summary>
    private const double BelowThreshold = 0.9;
    private const double BelowLastKept = 0.01;
    private readonly NativeBuffer _y = workspace.NewBuffer();
    private readonly NativeBuffer _z = workspace.NewBuffer();
    private readonly NativeBuffer _rotation = workspace.NewBuffer();
    private readonly double[] _values = new double[shortSide];
    private readonly RowBasis _rowBasis = new(workspace);
    private NativeBuffer _basis = workspace.NewBuffer();
    private NativeBuffer _nextBasis = workspace.NewBuffer();
    private int _depth;
    private int _extraSpare;
    private bool _isDropped;
    private bool _isLean;

    /// <summary>Orthonormal rows that span the leading singular vectors of the short side.</summary>
    public MatrixView Basis => _basis.Take(_depth, shortSide);

    /// <summary>The largest singular value that the last call saw.</summary>
    public double Largest => _values[0];

    /// <summary>Whether the block sheds most spare vectors while a clear gap sets them apart.</summary>
    public bool IsThrifty { get; init; }

    /// <summary>The size of the block that suits a rank.</summary>
    public int DepthFor(int rank) => Math.Min(shortSide, WholeLanes(rank + Math.Max(LeastSpare, rank / 8) + _extraSpare));

    /// <summary>Takes the block from an exact decomposition.</summary>
    public void Seed(MatrixView leadingVectors)
    {
        _depth = leadingVectors.Rows;
        _isDropped = false;
        workspace.Context.Copy(leadingVectors, Basis);
    }

    /// <summary>Gives up the block and its memory until the next <see cref="Seed"/>, as the rank is too high for it.</summary>
    public void Drop()
    {
        if (_isDropped)
            return;
        foreach (var buffer in (ReadOnlySpan<NativeBuffer>)[_y, _z, _rotation, _basis, _nextBasis])
            buffer.Release();
        workspace.Context.TrimScratch();
        _depth = 0;
        _isDropped = true;
    }

    /// <summary>
    /// Shrinks the singular values by a threshold, and keeps at most <paramref name="mostRank"/> of them. False, with no result,
    /// when that needs a block deeper than <paramref name="deepest"/>. A hasty call makes do with one sweep from random vectors.
    /// </summary>
    public bool TryShrink<TSource>(
        in TSource source, double threshold, int deepest, Factors result, int mostRank = int.MaxValue, bool isHasty = false)
        where TSource : ISweepable, allows ref struct
    {
        var depth = _depth > 0 ? _depth : DepthFor(Lanes);
        var rank = 0;
        while (true)
        {
            if (depth > deepest || _isDropped)
                return false;
            var isCold = depth > _depth;
            Resize(depth);
            Refine(source);
            rank = Factors.CountAbove(_values.AsSpan(0, _depth), threshold);
            if (isCold && !isHasty && depth < shortSide && rank < depth && (rank == 0 || _values[rank] > ClearGap * threshold))
            {
                // One sweep from random vectors underestimates the values.
                Refine(source);
                rank = Factors.CountAbove(_values.AsSpan(0, _depth), threshold);
            }

            rank = Math.Min(rank, mostRank);
            if (rank + 2 <= depth || depth == shortSide)
                break;
            depth = rank < depth ? DepthFor(rank + Lanes) : Math.Min(DepthFor(Math.Min(mostRank, shortSide)), 2 * depth);
        }

        result.SetShrunk(_values.AsSpan(0, rank), threshold);
        workspace.Context.Copy(Basis.RowRange(0, rank), result.Short);
        workspace.Context.Multiply(_rotation.Take(_depth, _depth).RowRange(0, rank), _y.Take(_depth, longSide), result.Long);
        result.Weigh();
        Fit(rank, IsGapClear(rank, threshold));
        return true;
    }

    /// <summary>The largest singular value of a matrix as seen from the block: never above the true one.</summary>
    public double LargestOnBasis<TSource>(in TSource source)
        where TSource : ISweepable, allows ref struct
    {
        var y = _y.Take(_depth, longSide);
        var gram = _rotation.Take(_depth, _depth);
        var squares = _z.Take(_depth);
        source.Sweep(workspace.Context, Basis, y, default);
        workspace.Overlap(workspace.Team, y, y, gram);
        workspace.Context.Eigen(gram, squares, vectors: false);
        return Math.Sqrt(Math.Max(0, workspace.Team.Agree(squares[^1])));
    }

    /// <summary>Sheds vectors that a rank does not need, or adds an eighth more than it needs when it has used up the spare ones.</summary>
    public void Suit(int rank) => Resize(rank + 2 > _depth ? DepthFor(rank + (rank / 8)) : Math.Min(_depth, DepthFor(rank)));

    /// <summary>Carries more spare vectors from now on, to find what the block has missed.</summary>
    public void Widen()
    {
        var more = Math.Min(Math.Max(Lanes, _extraSpare), MostExtraSpare - _extraSpare);
        _extraSpare += more;
        Resize(Math.Min(shortSide, _depth + more));
    }

    private static int WholeLanes(int count) => (count + Lanes - 1) / Lanes * Lanes;

    private bool IsGapClear(int rank, double threshold)
    {
        var beside = rank > 0 ? Math.Min(BelowThreshold * threshold, BelowLastKept * _values[rank - 1]) : 0;
        return rank < _depth && _values[rank] < Math.Max(ClearGap * threshold, beside);
    }

    /// <summary>Spare vectors only speed the block's turning, which a clear gap makes fast by itself.</summary>
    private void Fit(int rank, bool isGapClear)
    {
        var wasLean = _isLean;
        _isLean = IsThrifty && isGapClear;
        var depth = _isLean ? Math.Min(DepthFor(rank), WholeLanes(rank + SpareAtClearGap)) : DepthFor(rank);
        if (depth < _depth || (wasLean && !_isLean))
            Resize(depth);
    }

    private void Refine<TSource>(in TSource source)
        where TSource : ISweepable, allows ref struct
    {
        var y = _y.Take(_depth, longSide);
        var z = _z.Take(_depth, shortSide);
        source.Sweep(workspace.Context, Basis, y, z);
        if (TryRitz(y, z))
            return;
        _rowBasis.Orthonormalize(y, workspace.Team);
        source.Sweep(workspace.Context, default, y, z);
        if (!TryRitz(y, z))
            throw RowBasis.Failure();
    }

    private bool TryRitz(MatrixView y, MatrixView z)
    {
        workspace.Team.Sum(z.Values);
        return workspace.TryRitz(workspace.Team, y, z, _values.AsSpan(0, _depth), Basis, _rotation.Take(_depth, _depth));
    }

    /// <summary>Drops the last vectors, or adds random ones orthogonal to those that are there.</summary>
    private void Resize(int depth)
    {
        if (depth == _depth)
            return;
        if (depth > _depth)
        {
            var lineCells = (BlockCopies * (shortSide + (double)longSide)) + (SquareCopies * (depth + (double)_depth));
            MemoryBudget.Require(8 * lineCells * (depth - _depth), "Holding the factors of an answer of this rank");
        }

        var context = workspace.Context;
        var kept = Math.Min(depth, _depth);
        var next = _nextBasis.Take(depth, shortSide);
        context.Copy(Basis.RowRange(0, kept), next.RowRange(0, kept));
        if (depth > kept)
        {
            var fresh = _z.Take(depth - kept, shortSide);
            var random = workspace.Random;
            var size = Math.Sqrt(3.0 / shortSide);
            foreach (ref var cell in fresh.Values)
                cell = size * random.Signed();
            var overlap = _rotation.Take(fresh.Rows, kept);
            context.Multiply(fresh, Basis.T, overlap);
            context.Multiply(overlap, Basis, fresh, -1, add: true);
            workspace.Team.Agree(fresh.Values);
            context.Copy(fresh, next.RowRange(kept, fresh.Rows));
        }

        (_basis, _nextBasis) = (_nextBasis, _basis);
        _depth = depth;
    }
}
