using Falc.Solver;

namespace Falc.Tasks;

/// <summary>
/// Finds the recipe with the least error on hidden cells: first the noise, then the lags, then the ridges.
/// It compares mean absolute errors, which a few long outages do not decide alone.
/// </summary>
internal sealed class RecipeSearch
{
    /// <summary>The noise allowances that are tried while they help. The heavy ones come first, as their rank is low.</summary>
    private static readonly double[] NoiseShares = [0.8, 0.65, 0.52, 0.42, 0.34, 0.27, 0.2, 0.14, 0.09, LightNoise];

    /// <summary>In a narrow table the refit does the regularizing, and any rank is cheap, so a light allowance needs no trial.</summary>
    private const double LightNoise = 0.05;
    private const int Narrow = 48;

    /// <summary>Normal errors have a mean size of 0.8 of their root mean square, so this is a tenth more than the allowance.</summary>
    private const double AtNoise = 0.88;
    private const double FirstRidge = 0.01;
    private const double RidgeStep = 6;
    private const int MostRefits = 8;

    /// <summary>The refit factorizes a matrix with a side of this many columns at most.</summary>
    private const int WidestRefit = 1200;

    /// <summary>A richer recipe must leave at most this share of the error, or its gain may be chance.</summary>
    private const double Gain = 0.995;

    /// <summary>The order of the rows must do better still, since its ridges are tuned and those of its rival are not yet.</summary>
    private const double ClearGain = 0.97;
    private readonly Run _run;
    private readonly ImputationOptions _options;
    private readonly Matrix _table;
    private readonly Matrix _training;
    private readonly List<int> _periods;
    private readonly bool _isOrdered;

    public RecipeSearch(Run run, ImputationOptions options, Matrix table)
    {
        _run = run;
        _options = options;
        _table = table;
        _periods = options.Period is { } given ? [given] : Periods.Find(table);
        _isOrdered = Periods.IsOrdered(table) || _periods.Exists(period => period > 0);
        _training = GapMimic.Hide(table, _isOrdered);
        HeldOut = [.. Enumerable.Range(0, table.Values.Length).Where(IsHeldOut)];
    }

    /// <summary>The hidden cells, as indices into the table's values.</summary>
    public int[] HeldOut { get; }

    /// <summary>The limit that cut the search short, if one did.</summary>
    public SolverStatus? Limit { get; private set; }

    /// <summary>The best recipe, and its fills of the table without the hidden cells.</summary>
    public Trial Find()
    {
        var means = new Trial(new Recipe(IsOrdered: false, NoiseShare: 1), new Matrix(_table.Rows, _table.Columns), 0);
        if (HeldOut.Length == 0)
            return means with { Recipe = new Recipe(IsOrdered: false, LightNoise) };
        var start = Complete(new Recipe(IsOrdered: false, Math.Min(_table.Rows, _table.Columns) > Narrow ? NoiseShares[0] : LightNoise));
        foreach (var share in NoiseShares.Where(share => share < start.Recipe.NoiseShare).ToArray())
        {
            // Once the hidden cells miss by more than the others may, less noise only raises the rank.
            var isAtNoise = Recipe.IsLarge(_table) && start.Error > AtNoise * start.Recipe.NoiseShare;
            var next = isAtNoise || IsStopped() ? start : Complete(start.Recipe with { NoiseShare = share });
            if (next.Error >= start.Error)
                break;
            start = next;
        }

        var plain = WithLags(start, [], null);
        if (_isOrdered)
        {
            var lines = Score(means.Recipe with { Interpolates = true }, Recipe.Interpolate(_training));
            var ordered = Better(lines, InOrder(start.Recipe with { IsOrdered = true }));
            if (ordered.Error < ClearGain * Math.Min(start.Error, plain.Error))
                return ordered;
        }

        return Better(Score(means.Recipe, means.Filled), Better(start, TuneRidges(start, plain)));
    }

    private static Trial Better(Trial incumbent, Trial challenger) => challenger.Error < Gain * incumbent.Error ? challenger : incumbent;

    private bool IsHeldOut(int cell) => double.IsNaN(_training.Values[cell]) && !double.IsNaN(_table.Values[cell]);

    private bool IsStopped() => (Limit ??= _run.Limit) is not null;

    private Trial InOrder(Recipe recipe)
    {
        // A narrow table can afford, and needs, a longer memory.
        var start = Complete(recipe);
        var recent = Math.Clamp(12 / _table.Columns, 2, 12);
        var best = WithLags(start, [], null);
        foreach (var memory in new[] { 1, recent }.Distinct())
            best = Better(best, WithLags(start, Enumerable.Range(1, memory), null));
        var near = best.Recipe.Lags;
        foreach (var period in _periods.Where(period => period > 1).TakeLast(3))
        {
            int[] seasonal = _table.Columns <= 3 ? [period - 1, period, period + 1, 2 * period, (2 * period) + 1] : [period, period + 1];
            best = Better(best, WithLags(start, near.Concat(seasonal), period));
        }

        return Better(start, TuneRidges(start, best));
    }

    /// <summary>One refit with these lags; the start itself when the table cannot carry them.</summary>
    private Trial WithLags(Trial start, IEnumerable<int> lags, int? period)
    {
        int[] all = [.. lags.Append(0).Distinct().Where(lag => 3 * lag < _table.Rows).OrderDescending()];
        var width = all.Length > 1 ? all.Length * _table.Columns : Math.Min(_table.Rows, _table.Columns);
        if (width > WidestRefit || (period is { } lag && !all.Contains(lag)) || IsStopped())
            return start;
        var recipe = start.Recipe with { Lags = all, Period = period };
        return Refit(start with { Recipe = recipe }, FirstRidge, recipe.Refitter(_run.Workspace.Context, _training));
    }

    /// <summary>Goes on refitting with a falling ridge while that helps. If it does not help at once, tries larger ones.</summary>
    private Trial TuneRidges(Trial start, Trial first)
    {
        if (first.Recipe.Ridges.Length == 0)
            return first;
        var refit = first.Recipe.Refitter(_run.Workspace.Context, _training);
        var best = first;
        for (var ridge = FirstRidge / RidgeStep; best.Recipe.Ridges.Length < MostRefits && !IsStopped(); ridge /= RidgeStep)
        {
            var next = Refit(best, ridge, refit);
            if (next.Error >= Gain * best.Error)
                break;
            best = next;
        }

        var plain = start with { Recipe = first.Recipe with { Ridges = [] } };
        for (var ridge = FirstRidge * RidgeStep; best.Recipe.Ridges.Length == 1 && ridge < RidgeStep && !IsStopped(); ridge *= RidgeStep)
        {
            var next = Refit(plain, ridge, refit);
            if (next.Error >= best.Error)
                break;
            best = next;
        }

        return best;
    }

    private Trial Complete(Recipe recipe)
    {
        var (outcome, filled) = recipe.Complete(_run, _training, _options.ForTrials());
        Limit ??= outcome.Status is SolverStatus.Optimal or SolverStatus.Stalled ? null : outcome.Status;
        return Score(recipe, filled);
    }

    private Trial Refit(Trial before, double ridge, Func<Matrix, double, Matrix> refit) =>
        Score(before.Recipe with { Ridges = [.. before.Recipe.Ridges, ridge] }, refit(before.Filled, ridge));

    private Trial Score(Recipe recipe, Matrix filled)
    {
        var sum = 0.0;
        var fills = filled.Values;
        var truth = _table.Values;
        foreach (var cell in HeldOut)
            sum += Math.Abs(fills[cell] - truth[cell]);
        return new Trial(recipe, filled, sum / HeldOut.Length);
    }

    /// <summary>A recipe, what it makes of the table without the hidden cells, and its mean absolute error on them.</summary>
    internal sealed record Trial(Recipe Recipe, Matrix Filled, double Error);
}
