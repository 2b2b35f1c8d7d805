using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// Exchanges one variable of a component for another while that raises the adjusted variance of all components together. Supports
/// that were chosen one at a time take no account of what they leave to the later ones.
/// </summary>
internal static class SupportExchange
{
    /// <summary>How many of a component's weakest variables, and of the most promising others, are tried against each other.</summary>
    private const int Breadth = 8;

    /// <summary>A trial decomposes every later support, so beyond this size fewer are tried.</summary>
    private const int LargeSupport = 32;
    private const int LargeBreadth = 3;

    /// <summary>Nearly all the gain comes in the first few sweeps over the components.</summary>
    private const int MostSweeps = 12;

    /// <summary>A smaller relative gain may be rounding error.</summary>
    private const double LeastGain = 1e-9;

    public static void Improve(Run run, Deflation whole, int[][] supports)
    {
        var breadth = supports.Max(support => support.Length) > LargeSupport ? LargeBreadth : Breadth;
        var hasChanged = true;
        for (var sweep = 0; sweep < MostSweeps && hasChanged; sweep++)
        {
            hasChanged = false;
            var left = whole;
            for (var k = 0; k < supports.Length && run.Limit is not (SolverStatus.Cancelled or SolverStatus.TimeLimit); k++)
            {
                var best = BestNeighbour(left, supports[k], supports[(k + 1)..], breadth);
                hasChanged |= best != supports[k];
                left = left.After(supports[k] = best);
            }
        }
    }

    private static int[] BestNeighbour(Deflation left, int[] support, int[][] later, int breadth)
    {
        double Total(int[] first) => later.Aggregate(left.After(first), (rest, next) => rest.After(next)).Total;
        var weights = left.Best(support).Weights;
        var entering = SupportRelaxation.Largest(left.Times(support, weights), left.Variables).Except(support).Take(breadth).ToArray();
        var (best, most) = (support, Total(support));
        foreach (var place in SupportRelaxation.Largest(weights, weights.Length).TakeLast(breadth))
        {
            foreach (var variable in entering)
            {
                int[] trial = [.. support];
                trial[place] = variable;
                if (Total(trial) is var total && total > most * (1 + LeastGain))
                    (best, most) = (trial, total);
            }
        }

        return best;
    }
}
