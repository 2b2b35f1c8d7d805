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

    /// <summary>The penalties fall by this ratio from the least that leaves x zero. Each fold takes a stage of them at a time.</summary>
    private const double Ratio = 0.8;
    private const int Stage = 8;
    private const int MostValues = 200;

    /// <summary>The path ends once the error is this many times its least, or this share of its first.</summary>
    private const double Risen = 1.25;
    private const double Exact = 1e-6;

    /// <summary>Or once the penalty is this share of the pull that noise has on the column in the smallest units.</summary>
    private const double Negligible = 0.1;
    private const double TrialTolerance = 1e-4;
    private const double TrialGap = 1e-3;

    public static PenaltyChoice Make(Run run, SparseSystem system, BasisPursuitOptions options)
    {
        var rows = system.B.Rows;
        Require.That(
            rows >= FewestRows, nameof(options.ChoosePenalty), $"Choosing the penalty needs at least {FewestRows} rows, not {rows}.");
        var largest = system.LargestPenalty(run.Workspace) is var pull and > 0 ? pull : 1;
        var shortest = system.ShortestColumn(run.Workspace);
        var random = new SeededRandom(1);
        int[] order = [.. Enumerable.Range(0, rows).OrderBy(_ => random.Uniform())];
        var trials = new BasisPursuitOptions[Folds];
        Array.Fill(trials, options with { Tolerance = TrialTolerance, Gap = TrialGap, PaperSchedule = null, WarmStart = null });
        var root = Math.Sqrt(system.B.Values.Length / (options.IsComplex ? 2 : 1));
        var errors = new List<double>();
        double PenaltyAt(int place) => largest * Math.Pow(Ratio, place);
        do
        {
            double[] penalties = [.. Enumerable.Range(errors.Count, Stage).Select(PenaltyAt)];
            var totals = new double[Stage];
            for (var fold = 0; fold < Folds; fold++)
            {
                AddErrors(run, system, [.. order.Where((_, place) => place % Folds == fold)], penalties, ref trials[fold], totals);
                if (run.Limit is { } limit)
                    return new PenaltyChoice(PenaltyAt(errors.Count > 0 ? errors.IndexOf(errors.Min()) : 0), null, limit);
            }

            errors.AddRange(totals.Select(total => total / root));
        }
        while (errors.Count < MostValues && errors[^1] <= Risen * errors.Min() && errors[^1] > Exact * errors[0]
            && PenaltyAt(errors.Count) > Negligible * shortest * errors.Min());
        return new PenaltyChoice(PenaltyAt(errors.IndexOf(errors.Min())), errors.Min(), null);
    }

    /// <summary>Adds the length of one fold's held-out errors at each penalty, and leaves its state in the trial's options.</summary>
    private static void AddErrors(
        Run run, SparseSystem system, int[] heldOut, double[] penalties, ref BasisPursuitOptions trial, double[] totals)
    {
        var training = system.Pick([.. Enumerable.Range(0, system.B.Rows).Except(heldOut)]);
        var share = (double)training.B.Rows / system.B.Rows;
        for (var k = 0; k < penalties.Length && (k == 0 || run.Limit is null); k++)
        {
            var (_, start, x) = training.Solve(run, trial with { Penalty = share * penalties[k] });
            trial = trial with { WarmStart = start };
            var all = system.Errors(run.Workspace, x);
            var misses = training.Intercepts(run.Workspace, x)
                .SelectMany((level, column) => heldOut.Select(row => all[row, column] - level));
            totals[k] = double.Hypot(totals[k], Vectors.Norm([.. misses]));
        }
    }
}
