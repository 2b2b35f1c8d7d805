using Falc.General;
using Falc.Models;
using Falc.Norms;
using Falc.Operators;
using Falc.Solver;

namespace Falc;

/// <summary>Sparse recovery: minimizes Σ wᵢ |xᵢ| subject to ‖A x − b‖₂ ≤ δ.</summary>
public static class BasisPursuit
{
    /// <summary>The parts of one column's warm start: the penalty, x, and the two multipliers. Empty ones mean a cold start.</summary>
    private const int StateParts = 4;

    /// <summary>Recovers one signal for each column of b, each on its own. The result's figures are their sums, or the worst.</summary>
    public static BasisPursuitResult Solve(
        ILinearOperator a, Matrix b, BasisPursuitOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new BasisPursuitOptions();
        using var run = new Run(options, cancellationToken);
        var map = Operator.From(a, nameof(a));
        Require.Cells(b, nameof(b));
        Require.That(b.Rows == map.Rows, nameof(b), $"b has {b.Rows} rows, and A has {map.Rows}.");
        var weights = WeightsOf(options, map.Columns);
        var ball = ConvexSet.L2Ball(Require.NotNegative(options.Noise, nameof(options.Noise)));
        if (options.WarmStart is { } earlier && earlier.Parts.Length != StateParts * b.Columns)
            throw WarmStart.Mismatch();

        var norm = weights is null ? Norm.L1 : new BuiltInNorm((_, _, _) => new WeightedL1Norm(weights, options.Nonnegative));
        var x = new Matrix(map.Columns, b.Columns);
        var total = Outcome.Trivial;
        Memory<double>[] states = [.. options.WarmStart?.Parts ?? new Memory<double>[StateParts * b.Columns]];
        var hasEveryState = true;
        for (var column = 0; column < b.Columns; column++)
        {
            var first = StateParts * column;
            var own = states[first..(first + StateParts)];
            run.Next(options with
            {
                WarmStart = Array.TrueForAll(own, part => part.IsEmpty) ? null : new WarmStart(options.WarmStart!.Kind, own),
                Checkpoint = options.Checkpoint is { } all ? all with { Save = state => all.Save(Among(states, first, state)) } : null,
            });
            var problem = new Problem(map.Columns) { IsNonnegative = options.Nonnegative };
            var answer = CompositeSolver.Solve(problem.Minimize(norm).SubjectTo(map, b.Column(column), ball), run);
            answer.X.Values.CopyTo(x.Column(column));
            answer.WarmStart?.Parts.CopyTo(states, first);
            hasEveryState &= answer.WarmStart is not null;
            total = total.Beside(answer.Outcome);
        }

        return new BasisPursuitResult(run, total, hasEveryState ? new WarmStart(WarmStartKind.Composite, states) : null, x);
    }

    /// <summary>Solves for each noise allowance in turn, each from the answer before. Falling values suit the warm starts best.</summary>
    public static IEnumerable<BasisPursuitResult> SolveNoisePath(
        ILinearOperator a,
        Matrix b,
        IEnumerable<double> noises,
        BasisPursuitOptions? options = null,
        CancellationToken cancellationToken = default) =>
        WarmPath.Follow(noises, options ?? new(), (noise, start) => Solve(a, b, start with { Noise = noise }, cancellationToken));

    /// <summary>The states of all columns, with a newer one for the column whose parts begin at <paramref name="first"/>.</summary>
    private static WarmStart Among(Memory<double>[] states, int first, WarmStart state) =>
        new(state.Kind, [.. states[..first], .. state.Parts, .. states[(first + StateParts)..]]);

    /// <summary>Null for the plain ℓ1 norm.</summary>
    private static double[]? WeightsOf(BasisPursuitOptions options, int size)
    {
        if (options.Weights.IsEmpty && !options.Nonnegative)
            return null;
        var weights = options.Weights.IsEmpty ? [.. Enumerable.Repeat(1.0, size)] : options.Weights.ToArray();
        Require.Length(weights.Length, size, nameof(options.Weights));
        if (Array.FindIndex(weights, weight => !(weight >= 0 && double.IsFinite(weight))) is var bad and >= 0)
            Require.NotNegative(weights[bad], $"{nameof(options.Weights)}[{bad}]");
        return weights;
    }
}

/// <summary>The settings of <see cref="BasisPursuit"/>.</summary>
public sealed record BasisPursuitOptions : SolverOptions
{
    /// <summary>Takes every default.</summary>
    public BasisPursuitOptions()
    {
    }

    internal BasisPursuitOptions(SolverOptions shared)
        : base(shared)
    {
    }

    /// <summary>How far A x may lie from each column of b, in the 2-norm (δ).</summary>
    public double Noise { get; init; }

    /// <summary>Whether x must be nonnegative.</summary>
    public bool Nonnegative { get; init; }

    /// <summary>A weight, zero or more, for each entry of x; empty for all ones. With a zero among them there is no proven bound.</summary>
    public ReadOnlyMemory<double> Weights { get; init; }
}

/// <summary>Recovered sparse signals.</summary>
public sealed class BasisPursuitResult : SolverResult
{
    internal BasisPursuitResult(Run run, Outcome outcome, WarmStart? warmStart, Matrix x)
        : base(run, outcome, warmStart) => X = x;

    /// <summary>One signal for each column of b, with exact zeros.</summary>
    public Matrix X { get; }
}
