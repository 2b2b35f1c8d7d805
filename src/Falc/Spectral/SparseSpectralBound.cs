using Falc.Interop;
using Falc.Solver;

namespace Falc.Spectral;

/// <summary>
/// An upper bound on the spectral norm of a sparse matrix Y. A short side that is small enough gets the exact Gram matrix.
/// Otherwise G = Y Yᵀ is split along known leading vectors: its block on them and its coupling to the rest are computed, and the
/// rest is bounded by Lanczos steps from a random start, with the margin of Kuczyński and Woźniakowski (1992).
/// </summary>
internal sealed class SparseSpectralBound(Workspace workspace, int shortSide, int longSide, int largestGram = 1500)
{
    /// <summary>The chance, over the random start, that one test of the margin passes when it should not.</summary>
    private const double Risk = 1e-12;
    private const int StepsPerTest = 20;
    private const int MostSteps = 4000;
    private readonly NativeBuffer _long = workspace.NewBuffer();
    private readonly NativeBuffer _short = workspace.NewBuffer();
    private readonly NativeBuffer _square = workspace.NewBuffer();
    private readonly NativeBuffer _values = workspace.NewBuffer();
    private readonly NativeBuffer _lanczos = workspace.NewBuffer();

    /// <summary>A bound on the norm. The Lanczos route stops once the bound is below the goal, or clearly cannot get there.</summary>
    public double Of(SparseSource matrix, MatrixView leading, double goal) =>
        shortSide <= largestGram ? FromGram(matrix) : Math.Sqrt(FromLanczos(matrix, leading, goal * goal) * (1 + 1e-10));

    private double FromGram(SparseSource matrix)
    {
        var gram = _square.Take(shortSide, shortSide);
        var lines = matrix.ByLong;
        var width = Math.Min(longSide, 256);
        var panel = _long.Take(shortSide, width);
        var isDense = lines.Count > 0.03 * shortSide * longSide;
        var values = matrix.Values;
        gram.Values.Clear();
        for (var line = 0; line < longSide; line++)
        {
            if (isDense && line % width == 0)
                panel.Values.Clear();
            for (int slot = lines.Start(line), end = lines.Start(line + 1); slot < end; slot++)
            {
                panel[lines.Position(slot), line % width] = values[slot];
                for (var other = lines.Start(line); !isDense && other < end; other++)
                    gram[lines.Position(other), lines.Position(slot)] += values[other] * values[slot];
            }

            if (isDense && (line % width == width - 1 || line == longSide - 1))
                workspace.Context.Multiply(panel, panel.T, gram, add: true);
        }

        workspace.Team.Sum(gram.Values);
        return SpectralBound.FromGram(workspace, gram, (int)workspace.Team.Sum(longSide), _values.Take(shortSide));
    }

    private double FromLanczos(SparseSource matrix, MatrixView leading, double goal)
    {
        var team = workspace.Team;
        var (top, coupling) = leading.Rows > 0 ? OnLeading(matrix, leading) : (0, 0);
        var room = _lanczos.Take((3 * shortSide) + (2 * MostSteps));
        var previous = room[..shortSide];
        var current = room.Slice(shortSide, shortSide);
        var next = room.Slice(2 * shortSide, shortSide);
        var diagonal = room.Slice(3 * shortSide, MostSteps);
        var beside = room[^MostSteps..];
        foreach (ref var cell in current)
            cell = workspace.Random.Gaussian();
        previous.Clear();
        var length = Deflate(leading, current);
        var logOdds = Math.Log(1.648 * Math.Sqrt(shortSide) / Risk);
        for (var steps = 1; leading.Rows < shortSide; steps++)
        {
            Vectors.Scale(1 / length, current, current);
            matrix.Sweep(
                workspace.Context, new MatrixView(current, 1, shortSide), _long.Take(1, longSide), new MatrixView(next, 1, shortSide));
            team.Sum(next);
            Vectors.Add(-length, previous, next);
            diagonal[steps - 1] = team.Agree(Vectors.Dot(next, current));
            Vectors.Add(-diagonal[steps - 1], current, next);
            beside[steps - 1] = length = Deflate(leading, next);
            current.CopyTo(previous);
            next.CopyTo(current);

            // When the Krylov space closes, it holds every eigenvalue that the random start touches, and those are all of them.
            var isClosed = length <= 1e-14 * Math.Max(top, diagonal[0]);
            if (!isClosed && steps % StepsPerTest != 0)
                continue;
            var rest = team.Max(workspace.Context.TridiagonalTop(diagonal[..steps], beside[..(steps - 1)]));
            var margin = isClosed ? 0 : Math.Pow(logOdds / ((2 * steps) - 1), 2);
            var bound = margin < 1 ? Joined(top, coupling, rest / (1 - margin)) : double.PositiveInfinity;
            var best = Joined(top, coupling, rest);
            if (isClosed || steps == MostSteps || bound <= goal || (best > goal && bound - best <= Math.Max(best - goal, 0.01 * best)))
                return bound;
        }

        return top;
    }

    /// <summary>The largest eigenvalue of [[top, b], [b, rest]] with b² the coupling, which bounds that of the block matrix.</summary>
    private static double Joined(double top, double coupling, double rest) =>
        ((top + rest) / 2) + Math.Sqrt(((top - rest) * (top - rest) / 4) + coupling);

    /// <summary>The norm of V G Vᵀ, and the squared norm of the part of V G that lies outside V's span.</summary>
    private (double Top, double Coupling) OnLeading(SparseSource matrix, MatrixView leading)
    {
        var context = workspace.Context;
        var rank = leading.Rows;
        var image = _short.Take(rank, shortSide);
        var square = _square.Take(rank, rank);
        matrix.Sweep(context, leading, _long.Take(rank, longSide), image);
        workspace.Team.Sum(image.Values);
        context.Multiply(image, leading.T, square);
        context.Multiply(square, leading, image, -1, add: true);
        context.Eigen(square, _values.Take(rank), vectors: false);
        var top = _values.Take(rank)[^1];
        context.Multiply(image, image.T, square);
        context.Eigen(square, _values.Take(rank), vectors: false);
        return (workspace.Team.Max(top), workspace.Team.Max(Math.Max(0, _values.Take(rank)[^1])));
    }

    /// <summary>Returns the length that is left. The recurrence would magnify any difference between the ranks' vectors.</summary>
    private double Deflate(MatrixView leading, Span<double> vector)
    {
        var overlap = _values.Take(leading.Rows, 1);
        var column = new MatrixView(vector, shortSide, 1);
        workspace.Context.Multiply(leading, column, overlap);
        workspace.Context.Multiply(overlap.T, leading, new MatrixView(vector, 1, shortSide), -1, add: true);
        workspace.Team.Agree(vector);
        return workspace.Team.Agree(Vectors.Norm(vector));
    }
}
