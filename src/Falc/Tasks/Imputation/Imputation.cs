using Falc.Models;
using Falc.Solver;
using Falc.Tasks;

namespace Falc;

/// <summary>Fills the gaps of a table with a sample in each row, whatever the columns' units.</summary>
public static class Imputation
{
    /// <summary>Fills that leave more than this share of the means' error are no better than the means.</summary>
    private const double Useful = 0.97;

    /// <summary>The table, its lagged copies, the solver's state and the refit's vectors.</summary>
    private const double Copies = 24;

    /// <summary>
    /// Fills the cells that are NaN. Hidden cells that look like the real gaps decide whether the order of the rows and their period
    /// are used, and measure the error. A single row is taken as a series, and counts as one column.
    /// </summary>
    public static ImputationResult Solve(Matrix table, ImputationOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new ImputationOptions();
        using var run = new Run(options, cancellationToken);
        Require.Cells(table, nameof(table), allowMissing: true);
        var isOneRow = table is { Rows: 1, Columns: > 1 };
        table = isOneRow ? table.Transpose() : table;
        Validate(options, table);
        MemoryBudget.RequireCells(table.Values.Length, Copies, $"Filling a {table.Rows}×{table.Columns} table");
        TableWarnings.ForTask(run, table);

        ColumnRule[] rules = [.. Enumerable.Range(0, table.Columns).Select(column => RuleFor(table, column, options))];
        int[] varying = [.. Enumerable.Range(0, table.Columns).Where(column => rules[column].Deviation > 0)];
        var standard = Standardize(table, rules, varying);
        var search = varying.Length > 0 ? new RecipeSearch(run, options, standard) : null;
        var trial = search?.Find();
        var (outcome, estimates) = trial?.Recipe.Apply(run, standard, options) ?? (Outcome.Trivial, standard);
        if (search?.Limit is { } limit)
        {
            run.Warn("The choice of the settings was cut short, so the fills may be poorer than they could be.");
            outcome = outcome with { Status = limit };
        }

        var usesOrder = trial?.Recipe.UsesOrder == true;
        var completed = Fill(run, table, rules, varying, estimates, keepsEmptyRows: !usesOrder && varying.Length > 0);
        var errors = new HeldOutErrors(table, rules, varying, search?.HeldOut ?? [], trial?.Filled ?? standard);
        var isUseful = errors.ShareLeft < Useful;
        if (!isUseful)
            run.Warn(varying.Length == 0 ? "No column has two different readings, so each gap takes its column's value." : Useless(errors));
        else if (usesOrder && GapMimic.UntestedGap(standard) is var (column, length))
            run.Warn(Untested(run.ColumnName(varying[column]), length));
        return new ImputationResult(run, outcome)
        {
            Completed = isOneRow ? completed.Transpose() : completed,
            HeldOutError = errors.OfFills,
            MeanError = errors.OfMeans,
            Columns = errors.Columns,
            UsesOrder = usesOrder,
            Period = trial?.Recipe.Period,
            IsUseful = isUseful,
        };
    }

    internal static void Validate(ImputationOptions options, Matrix table)
    {
        Periods.Validate(options.Period, table.Rows);
        foreach (var (column, (lower, upper)) in options.Bounds ?? new Dictionary<int, (double, double)>())
        {
            Matrix.CheckIndex(column, table.Columns, nameof(column));
            Require.That(
                lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity,
                nameof(options.Bounds),
                $"No number lies between {Require.Text(lower)} and {Require.Text(upper)}, the bounds of column {column} (counted from 0).");
        }
    }

    internal static ColumnRule RuleFor(Matrix table, int column, ImputationOptions options) =>
        new(table.Column(column), options.Bounds?.TryGetValue(column, out var bounds) == true ? bounds : null);

    private static Matrix Standardize(Matrix table, ColumnRule[] rules, int[] varying)
    {
        var standard = Matrix.Uninitialized(table.Rows, varying.Length);
        for (var k = 0; k < varying.Length; k++)
        {
            table.Column(varying[k]).CopyTo(standard.Column(k));
            foreach (ref var cell in standard.Column(k))
                cell = rules[varying[k]].ToStandard(cell);
        }

        return standard;
    }

    private static Matrix Fill(Run run, Matrix table, ColumnRule[] rules, int[] varying, Matrix estimates, bool keepsEmptyRows)
    {
        var completed = Matrix.FromColumnMajor(table.Values, table.Rows, table.Columns);
        var isLeft = keepsEmptyRows ? Recipe.EmptyRows(table) : new bool[table.Rows];
        for (var column = 0; column < table.Columns; column++)
        {
            var cells = completed.Column(column);
            var place = Array.BinarySearch(varying, column);
            for (var row = 0; row < cells.Length; row++)
            {
                if (double.IsNaN(cells[row]) && !isLeft[row])
                    cells[row] = rules[column].ToFill(place >= 0 ? estimates[row, place] : 0);
            }
        }

        if (Coverage.List([.. isLeft.Select(left => !left)], "row", run.Options.Labels.Rows) is { } rows)
            run.Warn($"{rows}. The order of the rows does not help to predict them, so they are left missing.");
        if (Coverage.List([.. rules.Select(rule => rule.Observed > 0)], "column", run.Options.Labels.Columns) is { } columns)
            run.Warn($"{columns}. Nothing determines such a column, so it is left missing.");
        return completed;
    }

    private static string Untested(string column, int length) =>
        $"Column {column} has a gap of {length} rows, far longer than any that could be tested. Its fills may err more than stated.";

    private static string Useless(HeldOutErrors errors) => errors.OfFills is null
        ? "The table has too few readings to hold any out, so the fills are untested."
        : "The fills do no better than each column's mean on held-out cells. The other cells say little about those with gaps; "
            + "add related columns, or put the rows in time order.";
}
