using Falc.Interop;
using Falc.Models;
using Falc.Solver;

namespace Falc;

/// <summary>
/// Principal components with given numbers of nonzeros. The objective and its bound are sums over the components' relaxations, and
/// the gap is the largest of theirs. The proof does not cover the refit that gives the loadings.
/// </summary>
public sealed class SparseComponents : SolverResult
{
    private SparseComponents(Run run, Outcome outcome, Matrix loadings, (double[] Variances, double Total) explained)
        : base(run, outcome, null) => (Loadings, (ExplainedVariance, TotalVariance)) = (loadings, explained);

    /// <summary>One column of unit length for each count, in their order.</summary>
    public Matrix Loadings { get; }

    /// <summary>The adjusted variance: what each component adds to those before it.</summary>
    public IReadOnlyList<double> ExplainedVariance { get; }

    /// <summary>The trace of the covariance.</summary>
    public double TotalVariance { get; }

    internal static SparseComponents Find(Run run, Matrix covariance, IReadOnlyList<int> counts)
    {
        var unit = Units.For(Vectors.Largest(covariance.Values));
        var scaled = covariance.Transpose();
        Vectors.Combine(0.5 / unit, scaled.Values, 0.5 / unit, covariance.Values, scaled.Values);
        var whole = new Deflation(run.Workspace.Context, scaled);
        var supports = new int[counts.Count][];
        var (left, outcome) = (whole, Outcome.Trivial);
        for (var k = 0; k < supports.Length; k++)
        {
            (supports[k], var solved) = SupportRelaxation.Solve(run, left, counts[k]);
            (left, outcome) = (left.After(supports[k]), outcome.Beside(solved));
        }

        SupportExchange.Improve(run, whole, supports);
        if (run.Limit is { } limit and (SolverStatus.Cancelled or SolverStatus.TimeLimit))
            outcome = outcome with { Status = limit };
        var loadings = Refit(run, whole, supports);
        outcome = outcome with { Objective = unit * outcome.Objective, LowerBound = unit * outcome.LowerBound };
        return new SparseComponents(run, outcome, loadings, Models.Loadings.ExplainedVariance(loadings, covariance));
    }

    private static Matrix Refit(Run run, Deflation left, int[][] supports)
    {
        var loadings = new Matrix(left.Variables, supports.Length);
        for (var k = 0; k < supports.Length; k++)
        {
            var (weights, variance) = left.Best(supports[k]);
            for (var i = 0; i < weights.Length; i++)
                loadings[supports[k][i], k] = weights[i];
            var used = weights.Count(weight => Math.Abs(weight) > Deflation.Negligible);
            if (variance <= Deflation.Negligible)
            {
                run.Warn($"Component {k + 1} adds no variance to those before it. Ask for fewer components.");
            }
            else if (used < weights.Length)
            {
                run.Warn($"Component {k + 1} needs only {used} of its {weights.Length} variables, as no other is correlated with what "
                    + "it adds. Lower its count.");
            }

            left = left.After(supports[k]);
        }

        return loadings;
    }
}
