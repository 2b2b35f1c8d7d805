using Falc.Interop;
using Falc.Models;
using Falc.Solver;

namespace Falc.Tasks;

/// <summary>A way to fill a standardized table: a convex completion, and the refits after it.</summary>
/// <param name="IsOrdered">Whether the completion sees each row beside the one before it.</param>
/// <param name="NoiseShare">The completion's noise allowance, as a share of the data's length. At 1 it gives the means.</param>
internal sealed record Recipe(bool IsOrdered, double NoiseShare)
{
    /// <summary>The lags of the refit, falling to 0.</summary>
    public int[] Lags { get; init; } = [0];

    public int? Period { get; init; }

    /// <summary>The ridge of each refit in turn.</summary>
    public double[] Ridges { get; init; } = [];

    /// <summary>Whether straight lines between each column's readings take the place of the completion's fills.</summary>
    public bool Interpolates { get; init; }

    public bool UsesOrder => IsOrdered || Interpolates || Lags.Length > 1;

    /// <summary>Whether both sides are so long that a solve must keep its rank low throughout.</summary>
    public static bool IsLarge(Matrix table) => Math.Min(table.Rows, table.Columns) > 256;

    /// <summary>Joins each column's readings by straight lines, and carries the first and the last one outward.</summary>
    public static Matrix Interpolate(Matrix table)
    {
        var filled = Matrix.FromColumnMajor(table.Values, table.Rows, table.Columns);
        for (var column = 0; column < table.Columns; column++)
        {
            var cells = filled.Column(column);
            for (int row = 0, last = -1; row <= cells.Length; row++)
            {
                if (row < cells.Length && double.IsNaN(cells[row]))
                    continue;
                var after = row < cells.Length ? cells[row] : last >= 0 ? cells[last] : 0;
                var before = last >= 0 ? cells[last] : after;
                for (var gap = last + 1; gap < row; gap++)
                    cells[gap] = double.Lerp(before, after, (double)(gap - last) / (row - last));
                last = row;
            }
        }

        return filled;
    }

    public static bool[] EmptyRows(Matrix table)
    {
        var isEmpty = new bool[table.Rows];
        Array.Fill(isEmpty, true);
        for (var column = 0; column < table.Columns; column++)
        {
            var cells = table.Column(column);
            for (var row = 0; row < cells.Length; row++)
                isEmpty[row] &= double.IsNaN(cells[row]);
        }

        return isEmpty;
    }

    /// <summary>The convex solve, with the observed cells put back.</summary>
    public (Outcome Outcome, Matrix Filled) Complete(Run run, Matrix table, SolverOptions options)
    {
        int[] lags = IsOrdered ? [1, 0] : [0];
        var (outcome, lowRank) = Solve(run, IsOrdered ? Tasks.Lags.Embed(table, lags) : table, options);
        var filled = Interpolates ? Interpolate(table) : Tasks.Lags.Average(lowRank, lags);
        var lines = IsOrdered ? Interpolate(table) : null;
        var isEmpty = EmptyRows(table);
        for (var column = 0; column < table.Columns; column++)
        {
            var given = table.Column(column);
            var cells = filled.Column(column);
            for (var row = 0; row < cells.Length; row++)
                cells[row] = !double.IsNaN(given[row]) ? given[row] : isEmpty[row] && lines is not null ? lines[row, column] : cells[row];
        }

        return (outcome, filled);
    }

    /// <summary>What refits a table's fills with a ridge. Without lags, a wide table is refitted along its other side.</summary>
    public Func<Matrix, double, Matrix> Refitter(NativeContext context, Matrix table)
    {
        if (Lags.Length > 1 || table.Rows >= table.Columns)
            return new LagRefit(context, table, Lags).Improve;
        var refit = new LagRefit(context, table.Transpose(), Lags);
        return (filled, ridge) => refit.Improve(filled.Transpose(), ridge).Transpose();
    }

    public (Outcome Outcome, Matrix Filled) Apply(Run run, Matrix table, SolverOptions options)
    {
        var (outcome, filled) = Complete(run, table, options);
        return (outcome, Ridges.Length == 0 ? filled : Ridges.Aggregate(filled, Refitter(run.Workspace.Context, table)));
    }

    private (Outcome Outcome, Matrix LowRank) Solve(Run run, Matrix table, SolverOptions options)
    {
        if (!IsLarge(table))
        {
            // With a weight of 1 the sparse part is never worth using, so the split is a completion, by the steps for dense data.
            var parts = RobustPca.Fit(run, table, options, weight: 1, NoiseShare);
            return (parts.Outcome, parts.LowRank);
        }

        var cells = Observations.From(Observations.Listed(table), run, warnsOfEmptyLines: false);
        run.Next(options with { WarmStart = null });
        var (outcome, factors, _) = MatrixCompletion.Fit(run, cells, NoiseShare * Vectors.Norm(cells.Values));
        var lowRank = Matrix.Uninitialized(table.Rows, table.Columns);
        factors.Expand(run.Workspace.Context, lowRank.View);
        return (outcome, lowRank);
    }
}
