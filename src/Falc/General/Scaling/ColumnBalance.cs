using Falc.Interop;
using Falc.Operators;
using Falc.Sets;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// The change of variables X = factors · Z, for cells of X in very different units. A cell that the operators hardly feel
/// would hardly move, and its share of the dual residual would pass for zero.
/// </summary>
internal sealed class ColumnBalance
{
    /// <summary>Columns whose lengths differ by less than this are left alone.</summary>
    private const double Spread = 64;
    private const double FinalSpread = 4;
    private const int MostPasses = 20;
    private readonly Problem _source;
    private readonly Problem _balanced;
    private readonly double[] _factors;
    private readonly double[] _inverses;

    private ColumnBalance(Problem source, double[] factors, Workspace workspace)
    {
        _source = source;
        _factors = factors;
        _inverses = ScaledSet.Reciprocals(factors);
        _balanced = new Problem(source.Rows, source.Columns);
        if (source.Linear is not null)
            _balanced.MinimizeLinear(Times(factors, source.Linear));
        _balanced.Terms.AddRange(source.Terms.Select(part => Rewrite(part, workspace)));
        _balanced.Constraints.AddRange(source.Constraints.Select(part => Rewrite(part, workspace)));
    }

    /// <summary>
    /// Replaces the problem by the one in Z. Null when there is no need, or when a part on X itself, other than a box, ties the
    /// cells to one unit.
    /// </summary>
    public static ColumnBalance? Apply(ref ScaledProblem problem, Workspace workspace)
    {
        if (problem.Smooth.IsCurved)
            return null;
        foreach (var block in problem.All)
        {
            if (IsOnX(block.Map) && block.Function is not SetFunction { IsSeparable: true })
                return null;
        }

        return Equilibrate(ref problem, workspace);
    }

    /// <summary>The powers of two that bring columns of these lengths near the longest. Null when they are even enough.</summary>
    public static double[]? Factors(double[] lengths, double spread = Spread)
    {
        var longest = Vectors.Largest(lengths);
        return Array.Exists(lengths, length => length > 0 && length * spread < longest)
            ? Array.ConvertAll(lengths, length => 1 / Units.For(length / longest))
            : null;
    }

    /// <summary>A warm start for the source, as one for the problem in Z.</summary>
    public WarmStart? Enter(WarmStart? warmStart) => Convert(warmStart, _inverses, _factors);

    /// <summary>The answer to the problem in Z, as one to the source.</summary>
    public CompositeAnswer Leave(CompositeAnswer answer)
    {
        Vectors.Multiply(1, _factors, answer.X.Values, answer.X.Values);
        if (answer.Ray is { } ray)
        {
            Vectors.Multiply(1, _factors, ray.Values, ray.Values);
            Vectors.Scale(1 / Vectors.Norm(ray.Values), ray.Values, ray.Values);
        }

        for (var k = 0; k < _source.Constraints.Count; k++)
        {
            if (IsOnX(_source.Constraints[k].Map))
                answer.ConstraintDuals[k] = Times(_inverses, answer.ConstraintDuals[k]);
        }

        return answer with { WarmStart = Convert(answer.WarmStart, _factors, _inverses) };
    }

    /// <summary>Scaling the rows changes the columns' lengths and the reverse, so the two take turns until the columns are even.</summary>
    private static ColumnBalance? Equilibrate(ref ScaledProblem problem, Workspace workspace)
    {
        var source = problem.Source;
        var balance = (ColumnBalance?)null;
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var lengths = new double[problem.Size];
            foreach (var block in problem.All)
            {
                if (!IsOnX(block.Map))
                    Probes.AddRowLengths((y, image) => block.Adjoint(y, image), block.Size, workspace, lengths);
            }

            if (Factors(lengths, pass == 0 ? Spread : FinalSpread) is not { } factors)
                break;
            balance = new ColumnBalance(source, balance is null ? factors : Times(factors, balance._factors), workspace);
            problem = new ScaledProblem(balance._balanced, workspace);
        }

        return balance;
    }

    private static bool IsOnX(Operator map) => map.IdentityFactor is not (null or 0);

    private static double[] Times(double[] factors, ReadOnlySpan<double> values)
    {
        var product = new double[factors.Length];
        Vectors.Multiply(1, factors, values, product);
        return product;
    }

    /// <summary>A box on X stays a box on Z, so that its projection can still be taken directly.</summary>
    private Part Rewrite(Part part, Workspace workspace)
    {
        if (part.Set is null || !IsOnX(part.Map))
            return part with { Map = new ComposedOperator(part.Map, new DiagonalOperator(_factors)) };
        var box = ((Box)BuiltInSet.Bind(part.Set, workspace, _factors.Length)).DividedBy(_factors);
        return part with { Set = new BuiltInSet((_, _) => box), Offset = part.Offset is null ? null : Times(_inverses, part.Offset) };
    }

    private WarmStart? Convert(WarmStart? warmStart, double[] onX, double[] onDuals)
    {
        if (warmStart is null)
            return null;
        Memory<double>[] parts = [.. Snapshot.Open(warmStart, _source)];
        parts[1] = Times(onX, parts[1].Span);
        for (int k = 0, part = 2 + _source.Terms.Count; part < parts.Length; k++, part++)
            parts[part] = IsOnX(_source.Constraints[k].Map) ? Times(onDuals, parts[part].Span) : parts[part];
        return new WarmStart(warmStart.Kind, parts);
    }
}
