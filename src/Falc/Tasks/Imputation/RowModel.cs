using Falc.Interop;
using Falc.Models;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Tasks;

/// <summary>
/// Fills new rows of a table without a refit. A gap takes its conditional mean, given the rest of its row, under the covariance
/// of the known rows. No row bears on another.
/// </summary>
/// <param name="Table">For each column of the data, its saved rule and then its loadings in units of the noise.</param>
/// <param name="Noise">The noise of a cell, in standard deviations of its column.</param>
internal sealed record RowModel(Matrix Table, double Noise)
{
    /// <summary>A row costs the cube of the rank. Weaker directions than these count as noise.</summary>
    private const int MostRank = 100;
    private const int MostTestRows = 200;
    private const int RowsPerTestRow = 5;

    /// <summary>The noise is tried from one standard deviation down to a thousandth, by halves.</summary>
    private const int NoiseLevels = 11;

    /// <summary>The noise of a table with too few rows to test any.</summary>
    private const double UntestedNoise = 0.25;

    /// <summary>The table, its standardized copy, the rows that are kept from the test, and their SVD.</summary>
    private const double Copies = 8;

    /// <summary>The root mean square error on cells of held-out rows, in standard deviations; null for too few rows.</summary>
    public double? HeldOutError { get; private init; }

    /// <summary>Learns from a table and its filled copy. The noise is the one that best predicts each cell of held-out rows.</summary>
    public static RowModel Learn(Workspace workspace, Matrix table, Matrix completed, ImputationOptions options)
    {
        Require.Cells(table, nameof(table), allowMissing: true);
        Imputation.Validate(options, table);
        MemoryBudget.RequireCells(table.Values.Length, Copies, $"Learning from a {table.Rows}×{table.Columns} table");
        ColumnRule[] rules = [.. Enumerable.Range(0, table.Columns).Select(column => Imputation.RuleFor(table, column, options))];
        int[] all = [.. Enumerable.Range(0, table.Rows)];
        var tested = new SeededRandom(1).Choose(Math.Min(MostTestRows, table.Rows / RowsPerTestRow), table.Rows);
        var trial = Loadings(workspace, completed, rules, [.. all.Except(tested)]);
        var (noise, error) = Enumerable.Range(0, NoiseLevels).Select(k => Math.ScaleB(1, -k))
            .Select(level => (Noise: level, Error: ErrorOf(new Filler(workspace.Context, rules, Over(trial, level), level), table, tested)))
            .MinBy(level => double.IsNaN(level.Error) ? double.PositiveInfinity : level.Error);
        noise = double.IsFinite(error) ? noise : UntestedNoise;

        var loadings = Over(Loadings(workspace, completed, rules, all), noise);
        double[] saved = [.. rules.SelectMany((rule, column) => rule.Save().Concat(loadings.Column(column).ToArray()))];
        return new RowModel(Matrix.Wrap(saved, ColumnRule.SavedLength + loadings.Rows, table.Columns), noise)
        {
            HeldOutError = double.IsFinite(error) ? error : null,
        };
    }

    /// <summary>A copy without gaps. A column that had no readings to learn from takes zeros.</summary>
    public Matrix Fill(Matrix table, CancellationToken cancellation)
    {
        Require.That(Table.Rows >= ColumnRule.SavedLength && Noise > 0, "model", "This is not a model of a table's rows.");
        Require.That(
            table.Columns == Table.Columns, nameof(table), $"The table has {table.Columns} columns, and the model {Table.Columns}.");
        Require.Finite(table.Values, nameof(table), table.Rows, allowMissing: true);
        ColumnRule[] rules = [.. Enumerable.Range(0, Table.Columns).Select(column => new ColumnRule(Table.Column(column)))];
        var loadings = new Matrix(Table.Rows - ColumnRule.SavedLength, Table.Columns);
        for (var column = 0; column < Table.Columns; column++)
            Table.Column(column)[ColumnRule.SavedLength..].CopyTo(loadings.Column(column));
        Require.Finite(loadings.Values, "model");

        using var context = new NativeContext(1);
        var filler = new Filler(context, rules, loadings, Noise);
        var filled = Matrix.FromColumnMajor(table.Values, table.Rows, table.Columns);
        for (var row = 0; row < table.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            filler.Fill(filled, row);
        }

        return filled;
    }

    /// <summary>The F, rank × columns, for which Fᵀ F is the covariance of these rows in standard units.</summary>
    private static Matrix Loadings(Workspace workspace, Matrix completed, ColumnRule[] rules, int[] rows)
    {
        var standard = new Matrix(rows.Length, rules.Length);
        for (var column = 0; column < rules.Length; column++)
        {
            for (var k = 0; k < rows.Length && rules[column].Deviation > 0; k++)
                standard[k, column] = completed[rows[k], column] is var cell && double.IsNaN(cell) ? 0 : rules[column].ToStandard(cell);
        }

        using var buffers = workspace.Scope();
        var factors = FullSvd.Of(workspace, standard.View).Export(MostRank);
        var loadings = factors.V.Transpose();
        Factors.ScaleRows([.. factors.SingularValues.Select(value => value / Math.Sqrt(rows.Length))], loadings.View, loadings.View);
        return loadings;
    }

    private static Matrix Over(Matrix loadings, double noise)
    {
        var scaled = new Matrix(loadings.Rows, loadings.Columns);
        Vectors.Scale(1 / noise, loadings.Values, scaled.Values);
        return scaled;
    }

    private static double ErrorOf(Filler filler, Matrix table, int[] rows) =>
        Math.Sqrt(rows.SelectMany(row => filler.Errors(table, row)).Select(error => error * error).DefaultIfEmpty(double.NaN).Average());

    /// <summary>Conditions on one row after another.</summary>
    private sealed class Filler(NativeContext context, ColumnRule[] rules, Matrix loadings, double noise)
    {
        private readonly Posterior _posterior = new(context, loadings);
        private readonly double[] _coefficients = new double[loadings.Rows];

        public void Fill(Matrix table, int row)
        {
            int[] gaps = [.. Enumerable.Range(0, rules.Length).Where(column => double.IsNaN(table[row, column]))];
            if (gaps.Length > 0)
                Observe(table, row);
            foreach (var column in gaps)
                table[row, column] = rules[column].Observed == 0 ? 0 : rules[column].ToFill(Estimate(column));
        }

        /// <summary>The error of predicting each reading from the others of its row.</summary>
        public double[] Errors(Matrix table, int row)
        {
            var known = Observe(table, row);
            var leverages = new double[rules.Length];
            if (loadings.Rows > 0)
                _posterior.Variances(leverages);
            return Array.ConvertAll(known, j => (rules[j].ToStandard(table[row, j]) - Estimate(j)) / (1 - leverages[j]));
        }

        private double Estimate(int column) => noise * Vectors.Dot(loadings.Column(column), _coefficients);

        private int[] Observe(Matrix table, int row)
        {
            int[] known = [.. Enumerable.Range(0, rules.Length).Where(j => rules[j].Deviation > 0 && !double.IsNaN(table[row, j]))];
            Array.Clear(_coefficients);
            if (loadings.Rows == 0 || known.Length == 0)
                return known;
            _posterior.Observe(known);
            _posterior.Mean(known, Array.ConvertAll(known, j => rules[j].ToStandard(table[row, j]) / noise), _coefficients);
            return known;
        }
    }
}
