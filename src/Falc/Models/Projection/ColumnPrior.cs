using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>
/// What the columns of a low-rank matrix are like: Mean + Directions · diag(Deviations) · c, for coefficients c of mean 0 and
/// variance 1.
/// </summary>
internal sealed class ColumnPrior
{
    private const int MostSampled = 64;
    private const int NoiseLevels = 60;

    /// <summary>The lowest noise that is estimated, as a share of the spread. Any lower would leave the prior no weight.</summary>
    private const double LeastNoise = 1e-3;
    private readonly NativeContext _context;

    public ColumnPrior(Workspace workspace, LowRankMatrix known)
    {
        _context = workspace.Context;
        var count = known.V.Rows;
        Mean = [.. Enumerable.Range(0, known.U.Rows).Select(row => known.AtOrAverage(row, -1))];

        // The mean is one more sample, so that columns which are all alike still allow a multiple of themselves.
        var samples = new Matrix(known.Rank, count + 1);
        for (var k = 0; k < known.Rank; k++)
        {
            var mean = known.V.Column(k).ToArray().Average();
            for (var column = 0; column < count; column++)
                samples[k, column] = known.SingularValues[k] * (known.V[column, k] - mean);
            samples[k, count] = known.SingularValues[k] * mean / Math.Sqrt(count);
        }

        // U is no longer orthonormal once its rows have been scaled.
        var basis = FullSvd.Of(workspace, known.U.View);
        var coordinates = new Matrix(basis.Values.Length, count + 1);
        Factors.ScaleRows(basis.Values, basis.Vt, basis.Vt);
        _context.Multiply(basis.Vt, samples.View, coordinates.View);
        var inner = FullSvd.Of(workspace, coordinates.View).Export();
        Directions = new Matrix(known.U.Rows, inner.Rank);
        _context.Multiply(basis.U, inner.U.View, Directions.View);
        Deviations = [.. inner.SingularValues.Select(value => value / Math.Sqrt(count))];
        Coefficients = new Matrix(inner.Rank, count);
        _context.Copy(inner.V.View.RowRange(0, count).T, Coefficients.View, Math.Sqrt(count));
    }

    public double[] Mean { get; }

    /// <summary>Orthonormal columns.</summary>
    public Matrix Directions { get; }

    /// <summary>The standard deviation along each direction.</summary>
    public double[] Deviations { get; }

    /// <summary>The standardized coefficients of the known columns, one in each column.</summary>
    public Matrix Coefficients { get; }

    /// <summary>What each standardized coefficient adds to each cell: rank × cells.</summary>
    public Matrix Loadings()
    {
        var loadings = Directions.Transpose();
        Factors.ScaleRows(Deviations, loadings.View, loadings.View);
        return loadings;
    }

    /// <summary>The standard deviation of the noise in new columns: its mean over all levels, weighted by their likelihood.</summary>
    public double EstimateNoise(Matrix columns)
    {
        var loadings = Loadings();
        var unit = Units.For(Deviations.Length > 0 ? Deviations[0] / Math.Sqrt(Mean.Length) : Vectors.Largest(Mean));
        double[] levels = [.. Enumerable.Range(0, NoiseLevels).Select(k => LeastNoise * Math.Pow(10, k / 10.0))];
        var scores = Array.ConvertAll(levels, Math.Log);
        for (var k = 0; k < Math.Min(MostSampled, columns.Columns); k++)
            AddLogLikelihood(loadings, columns.Column((int)((long)k * columns.Columns / Math.Min(MostSampled, columns.Columns))), unit);
        var weights = Array.ConvertAll(scores, score => Math.Exp(score - scores.Max()));
        return unit * Math.Exp(levels.Zip(weights, (level, weight) => weight * Math.Log(level)).Sum() / weights.Sum());

        void AddLogLikelihood(Matrix all, ReadOnlySpan<double> column, double scale)
        {
            var (variances, overlaps, squares, cells) = Diagonalize(all, column, scale);
            for (var k = 0; k < levels.Length; k++)
            {
                var noise = levels[k] * levels[k];
                var unexplained = squares - variances.Zip(overlaps, (variance, overlap) => overlap * overlap / (variance + noise)).Sum();
                scores[k] -= ((cells * Math.Log(noise)) + variances.Sum(v => Math.Log(1 + (v / noise))) + (unexplained / noise)) / 2;
            }
        }
    }

    /// <summary>The eigenvalues of W Wᵀ on a column's observed cells, W y on their eigenvectors, ‖y‖² and the number of cells.</summary>
    private (double[] Variances, double[] Overlaps, double Squares, int Cells) Diagonalize(
        Matrix loadings, ReadOnlySpan<double> column, double unit)
    {
        var rank = loadings.Rows;
        var seen = new List<double>();
        var pull = new Matrix(rank, 1);
        var squares = 0.0;
        var cells = 0;
        for (var row = 0; row < column.Length; row++)
        {
            if (double.IsNaN(column[row]))
                continue;
            var deviation = (column[row] - Mean[row]) / unit;
            seen.AddRange(loadings.Column(row));
            Vectors.Add(deviation / unit, loadings.Column(row), pull.Values);
            squares += deviation * deviation;
            cells++;
        }

        var chosen = Matrix.Wrap(seen.ConvertAll(loading => loading / unit).ToArray(), rank, cells);
        var gram = new Matrix(rank, rank);
        var variances = new double[rank];
        var overlaps = new Matrix(rank, 1);
        if (rank > 0)
        {
            _context.Multiply(chosen.View, chosen.View.T, gram.View);
            _context.Eigen(gram.View, variances, vectors: true);
            _context.Multiply(gram.View.T, pull.View, overlaps.View);
        }

        return (Array.ConvertAll(variances, variance => Math.Max(variance, 0)), overlaps.Values.ToArray(), squares, cells);
    }
}
