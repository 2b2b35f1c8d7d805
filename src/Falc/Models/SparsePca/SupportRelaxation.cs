using Falc.General;
using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// Chooses the k variables of one component: maximizes ⟨Σ, X⟩ subject to tr X = 1, ‖X‖₁ ≤ k and X ⪰ 0, which v vᵀ meets for every
/// unit v with k nonzeros, and takes the k largest cells of the diagonal.
/// </summary>
internal static class SupportRelaxation
{
    /// <summary>Each step decomposes a matrix of the candidates' side, so they are kept to this many beyond the count.</summary>
    private const int SpareCandidates = 30;

    /// <summary>Enough to rank the starts of the screening, which need not converge.</summary>
    private const int PowerSteps = 4;

    /// <summary>The outcome is that of minimizing −⟨Σ, X⟩.</summary>
    public static (int[] Support, Outcome Outcome) Solve(Run run, Deflation left, int count)
    {
        int[] all = [.. Enumerable.Range(0, left.Variables)];
        if (count == 1 || count == all.Length)
            return Exactly(count == 1 ? [all.MaxBy(variable => left.Block([variable])[0, 0])] : all);
        var candidates = all.Length <= count + SpareCandidates ? all : Screen(left, all, count);
        var block = left.Block(candidates);
        if (Vectors.Largest(block.Values) <= Deflation.Negligible)
            return Exactly(candidates[..count]);

        var side = candidates.Length;
        int[] diagonal = [.. Enumerable.Range(0, side).Select(i => i * (side + 1))];
        var trace = new SparseMatrix(1, side * side, new int[side], diagonal, Enumerable.Repeat(1.0, side).ToArray());
        Vectors.Scale(-1, block.Values, block.Values);
        var problem = new Problem(side, side)
            .MinimizeLinear(block.Values)
            .SubjectTo(ConvexSet.PositiveSemidefinite)
            .SubjectTo(ConvexSet.L1Ball(count))
            .SubjectTo(LinearOperator.Sparse(trace), [1], ConvexSet.Zero);
        run.Next(run.Options);
        var answer = CompositeSolver.Solve(problem, run);
        var chosen = Largest([.. diagonal.Select(cell => answer.X.Values[cell])], count);
        return ([.. chosen.Select(index => candidates[index])], answer.Outcome);

        // In these cases the relaxation's optimum is an eigenvalue, and needs no steps.
        (int[], Outcome) Exactly(int[] support)
        {
            var objective = -left.Best(support).Variance;
            return (support, Outcome.Trivial with { Objective = objective, LowerBound = objective });
        }
    }

    /// <summary>The places of the values of largest size, largest first.</summary>
    public static int[] Largest(double[] values, int count) =>
        [.. Enumerable.Range(0, values.Length).OrderByDescending(index => Math.Abs(values[index])).Take(count)];

    /// <summary>The variables of the best supports that truncated power steps reach, when started from each variable in turn.</summary>
    private static int[] Screen(Deflation left, int[] all, int count)
    {
        var reached = all.Select(start =>
        {
            int[] support = [start];
            var product = left.Times(support, [1]);
            var variance = 0.0;
            for (var step = 0; step < PowerSteps && Vectors.Largest(product) > Deflation.Negligible; step++)
            {
                support = Largest(product, count);
                var weights = Array.ConvertAll(support, variable => product[variable]);
                Vectors.Scale(1 / Vectors.Norm(weights), weights, weights);
                product = left.Times(support, weights);
                variance = Vectors.Dot(weights, Array.ConvertAll(support, variable => product[variable]));
            }

            return (Support: support, Variance: variance);
        });
        var ranked = reached.OrderByDescending(end => end.Variance).SelectMany(end => end.Support);
        return [.. ranked.Concat(all).Distinct().Take(count + SpareCandidates)];
    }
}
