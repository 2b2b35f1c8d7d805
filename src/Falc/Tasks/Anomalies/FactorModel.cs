using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Tasks;

/// <summary>
/// A table's patterns without the nuclear norm's shrinkage: the components that stand clear of the noise, once each column is
/// divided by its own noise level.
/// </summary>
internal sealed class FactorModel
{
    /// <summary>Noise of variance 1 has singular values up to √m + √n. This margin keeps its largest one out too.</summary>
    private const double EdgeMargin = 1.03;

    /// <summary>
    /// A component that shows in fewer rows than this is their anomaly, and no pattern. In a short table a fifth of the rows will
    /// do, where a normally distributed pattern shows in a third.
    /// </summary>
    private const double FewestRows = 8;
    private const double MostLeverage = 0.9;
    private readonly Shrinker _shrinker;
    private readonly Factors _factors;
    private readonly Matrix _whitened;

    public FactorModel(Workspace workspace, int rows, int columns)
    {
        _shrinker = new Shrinker(workspace, Math.Min(rows, columns), Math.Max(rows, columns));
        _factors = new Factors(workspace, Math.Min(rows, columns), Math.Max(rows, columns));
        _whitened = Matrix.Uninitialized(rows, columns);
        Means = new double[columns];
        RowLeverages = new double[rows];
    }

    public double[] Means { get; }

    /// <summary>What each standardized coefficient adds to each column, in that column's noise levels: rank × columns.</summary>
    public Matrix Loadings { get; private set; } = new(0, 0);

    /// <summary>How much each row's own cells have moved the means and the loadings toward themselves.</summary>
    public double[] RowLeverages { get; }

    /// <summary>Fits a full table. Only the given share of each column is data: the rest was filled in, and so has no noise.</summary>
    public void Fit(Matrix table, double[] noises, double[] shares)
    {
        var (rows, columns) = (table.Rows, table.Columns);
        for (var column = 0; column < columns; column++)
        {
            Means[column] = 0;
            foreach (var cell in table.Column(column))
                Means[column] += cell / rows;
            var scale = 1 / (noises[column] * Math.Sqrt(shares[column]));
            table.Column(column).CopyTo(_whitened.Column(column));
            foreach (ref var cell in _whitened.Column(column))
                cell = scale * (cell - Means[column]);
        }

        // The partial route refines its block by one sweep a call.
        var edge = EdgeMargin * (Math.Sqrt(rows) + Math.Sqrt(columns));
        for (var sweep = 0; sweep < 3 && (sweep == 0 || _shrinker.Route == SvdRoute.Partial); sweep++)
            _shrinker.Shrink(new PanelSource(_whitened.View.Wide), edge, _factors);
        var found = _factors.Export(isTall: rows > columns, unit: 1, mostRank: Math.Max(0, Math.Min(columns - 1, rows - 3)));
        int[] kept = [.. Enumerable.Range(0, found.Rank).Where(k => RowsShowing(found.U.Column(k)) >= Math.Min(FewestRows, rows / 5.0))];

        Loadings = new Matrix(kept.Length, columns);
        Array.Fill(RowLeverages, 1.0 / rows);
        for (var k = 0; k < kept.Length; k++)
        {
            var strength = Math.Sqrt((Math.Pow(found.SingularValues[kept[k]] + edge, 2) - Math.Max(rows, columns)) / rows);
            for (var column = 0; column < columns; column++)
                Loadings[k, column] = strength * found.V[column, kept[k]] * Math.Sqrt(shares[column]);
            var pattern = found.U.Column(kept[k]);
            for (var row = 0; row < rows; row++)
                RowLeverages[row] += pattern[row] * pattern[row];
        }

        Vectors.Clip(RowLeverages, 0, MostLeverage, RowLeverages);
    }

    /// <summary>The number of equal entries that would be as concentrated as those of a unit vector.</summary>
    private static double RowsShowing(ReadOnlySpan<double> pattern) => 1 / pattern.ToArray().Sum(entry => Math.Pow(entry, 4));
}
