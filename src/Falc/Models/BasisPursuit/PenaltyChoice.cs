using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>The lasso's penalty that best predicts held-out rows.</summary>
/// <param name="Penalty">The penalty for all rows.</param>
/// <param name="HeldOutError">The root mean square error there.</param>
/// <param name="Limit">The limit that cut the choice short, if one did.</param>
internal sealed record PenaltyChoice(double Penalty, double? HeldOutError, SolverStatus? Limit)
{
    private const int Folds = 5;
    private const int FewestRows = 2 * Folds;

    /// <summary>The penalties fall by this ratio, from the least that leaves x zero to about 1e-6 of it.</summary>
    private const double Ratio = 0.8;
    private const int Values = 62;

    /// <summary>A fold's path ends once its error is this many times its least, or has not moved by this share for a decade.</summary>
    private const double Risen = 1.25;
    private const double Settled = 1e-3;
    private const int Decade = 10;
    private const double TrialTolerance = 1e-4;
    private const double TrialGap = 1e-3;

    public static PenaltyChoice Make(Run run, SparseSystem system, BasisPursuitOptions options)
    {
        var rows = system.B.Rows;
        Require.That(
            rows >= FewestRows, nameof(options.ChoosePenalty), $"Choosing the penalty needs at least {FewestRows} rows, not {rows}.");
        var largest = system.LargestPenalty(run.Workspace) is var pull and > 0 ? pull : 1;
        var random = new SeededRandom(1);
        int[] order = [.. Enumerable.Range(0, rows).OrderBy(_ => random.Uniform())];
        var totals = new double[Values];
        for (var fold = 0; fold < Folds; fold++)
        {
            int[] heldOut = [.. order.Where((_, place) => place % Folds == fold)];
            var errors = FollowPath(run, system, heldOut, largest, options);
            if (run.Limit is { } limit)
                return new PenaltyChoice(largest * Math.Pow(Ratio, Least(fold > 0 ? totals : [.. errors])), null, limit);
            for (var k = 0; k < Values; k++)
                totals[k] = double.Hypot(totals[k], errors[Math.Min(k, errors.Count - 1)]);
        }

        var best = Least(totals);
        var cells = system.B.Values.Length / (options.IsComplex ? 2 : 1);
        return new PenaltyChoice(largest * Math.Pow(Ratio, best), totals[best] / Math.Sqrt(cells), null);
    }

    private static int Least(double[] errors) => Array.IndexOf(errors, errors.Min());

    /// <summary>The length of the held-out errors at each penalty, as far as the path is worth following.</summary>
    private static List<double> FollowPath(Run run, SparseSystem system, int[] heldOut, double largest, BasisPursuitOptions options)
    {
        var training = system.Pick([.. Enumerable.Range(0, system.B.Rows).Except(heldOut)]);
        var share = (double)training.B.Rows / system.B.Rows;
        var trial = options with { Tolerance = TrialTolerance, Gap = TrialGap, PaperSchedule = null, WarmStart = null };
        var errors = new List<double>();
        do
        {
            var (_, start, x) = training.Solve(run, trial with { Penalty = share * largest * Math.Pow(Ratio, errors.Count) });
            trial = trial with { WarmStart = start };
            var all = system.Errors(run.Workspace, x);
            var intercepts = training.Intercepts(run.Workspace, x);
            errors.Add(Vectors.Norm([.. intercepts.SelectMany((level, column) => heldOut.Select(row => all[row, column] - level))]));
        }
        while (run.Limit is null && errors.Count < Values && errors[^1] <= Risen * errors.Min()
            && !(errors.Count > Decade && errors[^Decade..].TrueForAll(error => Math.Abs(error - errors[^1]) < Settled * error)));
        return errors;
    }
}
