namespace Falc.Tasks;

/// <summary>The errors of the fills, and of the columns' means, on the hidden cells.</summary>
internal sealed class HeldOutErrors
{
    /// <summary>The cells are indices into <paramref name="estimates"/>, whose columns are the table's varying ones.</summary>
    public HeldOutErrors(Matrix table, ColumnRule[] rules, int[] varying, int[] cells, Matrix estimates)
    {
        var counts = new int[table.Columns];
        var fills = new double[table.Columns];
        var means = new double[table.Columns];
        foreach (var cell in cells)
        {
            var column = varying[cell / table.Rows];
            var rule = rules[column];
            var truth = rule.ToStandard(table[cell % table.Rows, column]);
            counts[column]++;
            fills[column] += Math.Pow(rule.ToStandard(rule.ToFill(estimates.Values[cell])) - truth, 2);
            means[column] += Math.Pow(rule.ToStandard(rule.ToFill(0)) - truth, 2);
        }

        OfFills = cells.Length > 0 ? Math.Sqrt(fills.Sum() / cells.Length) : null;
        OfMeans = cells.Length > 0 ? Math.Sqrt(means.Sum() / cells.Length) : null;
        double OverGaps(double[] squares) =>
            varying.Sum(j => counts[j] > 0 ? (table.Rows - rules[j].Observed) * squares[j] / counts[j] : 0);
        ShareLeft = OverGaps(means) > 0 ? Math.Sqrt(OverGaps(fills) / OverGaps(means)) : OfFills / OfMeans;
        Columns = [.. rules.Select((rule, j) => new ColumnError(table.Rows - rule.Observed, InUnits(fills, j), InUnits(means, j)))];

        double InUnits(double[] squares, int column) => rules[column] is { Deviation: 0, Observed: > 1 }
            ? 0
            : rules[column].Deviation * Math.Sqrt(squares[column] / counts[column]);
    }

    /// <summary>The root mean square over all hidden cells, in standard deviations; null when there are none.</summary>
    public double? OfFills { get; }

    public double? OfMeans { get; }

    /// <summary>The fills' error as a share of the means', with each column weighed by its real gaps.</summary>
    public double? ShareLeft { get; }

    public ColumnError[] Columns { get; }
}
