using Falc.Interop;
using Falc.Models;

namespace Falc.Tasks;

/// <summary>
/// Predicts each cell of a row from its other cells, and sets aside those that are too far off, the worst first, so that they
/// spoil no other prediction. All values are in noise levels, about the columns' means.
/// </summary>
internal sealed class RowJudge
{
    /// <summary>Cells with less leverage than this hardly move each other's predictions, so several can be set aside at once.</summary>
    private const double LowLeverage = 0.1;
    private const int MostPasses = 12;
    private readonly Matrix _loadings;
    private readonly Posterior _whole;
    private readonly Posterior _partial;
    private readonly double[] _wholeVariances;
    private readonly double[] _variances;
    private readonly double[] _coefficients;
    private readonly double[] _values;
    private readonly int[] _cells;

    public RowJudge(NativeContext context, Matrix loadings)
    {
        var columns = loadings.Columns;
        _loadings = loadings;
        _whole = new Posterior(context, loadings);
        _partial = new Posterior(context, loadings);
        _wholeVariances = new double[columns];
        _variances = new double[columns];
        _coefficients = new double[loadings.Rows];
        _values = new double[columns];
        _cells = [.. Enumerable.Range(0, columns)];
        Expected = new double[columns];
        Scores = new double[columns];
        _whole.Observe(_cells);
        _whole.Variances(_wholeVariances);
    }

    /// <summary>Each cell's prediction from the trusted cells other than itself.</summary>
    public double[] Expected { get; }

    /// <summary>Each cell's deviation from that, over the deviation's standard deviation.</summary>
    public double[] Scores { get; }

    /// <summary>Judges a row, and clears <paramref name="isTrusted"/> for the cells whose score is beyond their cut.</summary>
    public void Judge(ReadOnlySpan<double> row, ReadOnlySpan<double> cuts, Span<bool> isTrusted)
    {
        for (var pass = 1; ; pass++)
        {
            var variances = Predict(row, isTrusted);
            var worst = -1;
            var excess = 1.0;
            for (var j = 0; j < row.Length; j++)
            {
                if (isTrusted[j] && Math.Abs(Scores[j]) > excess * cuts[j])
                    (worst, excess) = (j, Math.Abs(Scores[j]) / cuts[j]);
            }

            if (worst < 0 || pass == MostPasses)
                return;
            isTrusted[worst] = false;
            for (var j = 0; j < row.Length && variances[worst] < LowLeverage; j++)
                isTrusted[j] &= variances[j] >= LowLeverage || Math.Abs(Scores[j]) <= Math.Max(1, excess / 2) * cuts[j];
        }
    }

    private double[] Predict(ReadOnlySpan<double> row, ReadOnlySpan<bool> isTrusted)
    {
        var count = 0;
        for (var j = 0; j < row.Length; j++)
        {
            if (isTrusted[j])
                (_cells[count], _values[count++]) = (j, row[j]);
        }

        var (posterior, variances) = count == row.Length ? (_whole, _wholeVariances) : (_partial, _variances);
        if (count < row.Length)
        {
            posterior.Observe(_cells.AsSpan(0, count));
            posterior.Variances(variances);
        }

        posterior.Mean(_cells.AsSpan(0, count), _values, _coefficients);
        var loadings = _loadings.Values;
        for (int j = 0, cell = 0; j < row.Length; j++)
        {
            var fit = 0.0;
            foreach (var coefficient in _coefficients)
                fit += coefficient * loadings[cell++];

            // A trusted cell has drawn the fit toward itself by its leverage.
            var rest = Math.Max(1 - variances[j], 1e-12);
            Expected[j] = isTrusted[j] ? row[j] - ((row[j] - fit) / rest) : fit;
            Scores[j] = (row[j] - fit) / Math.Sqrt(isTrusted[j] ? rest : 1 + variances[j]);
        }

        return variances;
    }
}
