using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;
using Falc.Spread;

namespace Falc.Models;

/// <summary>
/// Moves one side of the factors at a time. With the other side's singular vectors held, ‖X‖* ≤ ½ Σ (‖row‖² / σ + σ) turns the
/// subproblem into a small ridge regression for each line, so every line gets the step that suits its own cells. A proximal step
/// within the block follows. It turns the vectors, and lets the rank rise and fall.
/// </summary>
internal sealed class FactoredSteps(
    Workspace workspace, Observations cells, SparsePattern byLong, CellLoss loss, PartialSvd block, Factors factors, double[] samples)
    : CompletionSteps
{
    /// <summary>About this share of a step's last move remains to be made.</summary>
    private const double Remainder = 0.3;

    /// <summary>The subgradient is reported this much smaller, since these steps bear a lower penalty than proximal ones.</summary>
    private const double Trust = 0.3;
    private const double Flattest = 1e-3;
    private readonly SparsePattern _byShort = new(cells.ShortSide, cells.LongSide, cells.ShortIndices, cells.LongIndices);
    private readonly NativeBuffer _long = workspace.NewBuffer();
    private readonly NativeBuffer _room = workspace.NewBuffer();
    private readonly NativeBuffer _squares = workspace.NewBuffer();
    private readonly double[] _values = new double[cells.ShortSide];
    private readonly double[] _ridges = new double[cells.ShortSide];
    private readonly double[] _curvatures = new double[cells.ShortSide];
    private readonly double[] _sums = new double[(2 * cells.ShortSide) + 1];
    private readonly RowBasis _rowBasis = new(workspace);
    private int _rank;

    public override Factors Factors => factors;

    public override double[] Samples => samples;

    public override StepOutcome Take(double penalty, double momentum)
    {
        loss.Pull(samples, penalty);
        var targets = loss.Gradient;
        Vectors.Combine(1, samples, -1, targets, targets);
        block.Suit(factors.Rank);
        var longBasis = _long.Take(block.Basis.Rows, cells.LongSide);
        _rank = factors.Rank;
        factors.Values.CopyTo(_values);
        workspace.Context.Copy(factors.Long, longBasis.RowRange(0, _rank));
        var first = MoveSide(byLong, workspace.Team, block.Basis, longBasis, penalty);
        var second = MoveSide(_byShort, Team.Alone, longBasis, block.Basis, penalty);
        workspace.SvdCount++;

        factors.SetShrunk(_values.AsSpan(0, _rank), 0);
        workspace.Context.Copy(block.Basis.RowRange(0, _rank), factors.Short);
        workspace.Context.Copy(longBasis.RowRange(0, _rank), factors.Long);
        factors.Weigh();
        byLong.Sample(workspace.Context, factors.Weighted, factors.Long, samples);
        var (residual, _) = loss.Pull(samples, penalty);

        // The regressions hold the noise fixed, and it follows the samples by about this much.
        var drift = (1 - loss.Share) * (first + second) / 2;
        Subgradient = ((Trust * Remainder * second) + drift) * Math.Sqrt(UsualCurvature(cells));
        return new StepOutcome((Remainder * second) + drift, residual, IsUphill: false);
    }

    /// <summary>Moves lines of which the holders each have some. Returns the length of the move on the observed cells.</summary>
    private double MoveSide(SparsePattern lines, Team holders, MatrixView held, MatrixView moved, double penalty)
    {
        var depth = held.Rows;
        var values = _values.AsSpan(0, depth);
        var ridges = _ridges.AsSpan(0, _rank);
        for (var k = 0; k < _rank; k++)
            ridges[k] = penalty / values[k];
        var squares = Regress(lines, holders, held, moved);
        var lipschitz = Math.Max(Vectors.Largest(_curvatures.AsSpan(0, depth)), Flattest * UsualCurvature(cells));

        // At the regression's answer, the negative gradient's row is the ridge times the component's own.
        var scales = _curvatures.AsSpan(0, depth);
        for (var k = 0; k < depth; k++)
            scales[k] = k < _rank ? 1 + (ridges[k] / lipschitz) : 1 / lipschitz;
        var fitted = _ridges.AsSpan(0, depth);
        Decompose(holders, held, moved, scales, values, fitted);
        for (var k = 0; k < depth; k++)
        {
            values[k] = Math.Max(0, values[k] - (penalty / lipschitz));
            squares += lipschitz * Math.Pow(values[k] - (k < _rank ? fitted[k] : 0), 2);
        }

        _rank = Factors.CountAbove(values, 0);
        return Math.Sqrt(workspace.Team.Agree(squares));
    }

    /// <summary>Fits every line, finds the curvature that each row of the block meets, and returns the squared size of the move.</summary>
    private double Regress(SparsePattern lines, Team holders, MatrixView held, MatrixView moved)
    {
        var (team, depth, size) = (workspace.Team, held.Rows, moved.Values.Length);
        var sums = _sums.AsSpan(0, (2 * depth) + 1);
        sums.Clear();

        // A line that no rank holds for itself has cells on all of them, so they sum what each stage finds.
        var staged = team == holders || !team.IsSpread ? default : _room.Take(lines.StagedLength(depth));
        for (var stage = 0; stage < (staged.IsEmpty ? 1 : SparsePattern.FitStages); stage++)
        {
            if (stage > 0)
                team.Sum(stage == 1 ? staged[..(2 * size)] : staged.Slice(2 * size, size));
            lines.Fit(
                workspace.Context, loss.Gradient, held, _values.AsSpan(0, _rank), _ridges.AsSpan(0, _rank), moved, sums, staged, stage);
        }

        holders.Sum(sums);
        if (!staged.IsEmpty)
        {
            team.Agree(sums);
            team.Agree(moved.Values);
        }

        for (var k = 0; k < depth; k++)
            _curvatures[k] = sums[k] > 0 ? sums[depth + k] / sums[k] : 0;
        return sums[^1];
    }

    /// <summary>Replaces both sides by the singular vectors of heldᵀ diag(scales) moved, and gives the lengths of the old rows.</summary>
    private void Decompose(
        Team holders, MatrixView held, MatrixView moved, ReadOnlySpan<double> scales, Span<double> values, Span<double> lengths)
    {
        var context = workspace.Context;
        var depth = held.Rows;
        var squares = _squares.Take(depth, 3 * depth);
        var overlap = new MatrixView(squares.Values[..(depth * depth)], depth, depth);
        var turn = new MatrixView(squares.Values.Slice(depth * depth, depth * depth), depth, depth);
        var rotation = new MatrixView(squares.Values[(2 * depth * depth)..], depth, depth);
        var span = _room.Take(depth, moved.Columns);
        context.Copy(moved, span);
        for (var isFirst = true; ; isFirst = false)
        {
            workspace.Overlap(holders, span, moved, overlap);
            for (var k = 0; k < depth; k++)
            {
                lengths[k] = isFirst ? Math.Sqrt(overlap[k, k]) : lengths[k];
                var column = overlap.Values.Slice(k * depth, depth);
                Vectors.Scale(scales[k], column, column);
            }

            if (workspace.TryRitz(holders, span, overlap, values, turn, rotation))
                break;
            if (!isFirst)
                throw RowBasis.Failure();
            _rowBasis.Orthonormalize(span, holders);
        }

        context.Multiply(rotation, span, moved);
        _rowBasis.Apply(turn, held);
    }
}
