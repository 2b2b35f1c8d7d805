using Falc.Interop;
using Falc.Solver;

namespace Falc.Tasks;

/// <summary>
/// The refit after the convex solve. It takes the covariance of each row with its earlier rows from a filled table, and moves the
/// fills to their conditional mean under it. That undoes the nuclear norm's shrinkage, as a step of the log-det heuristic does, and
/// carries what is known at the ends of a long gap into it.
/// </summary>
internal sealed class LagRefit
{
    private const int MostSteps = 30;
    private const double Tolerance = 0.02;
    private readonly NativeContext _context;
    private readonly int _rows;
    private readonly int _columns;
    private readonly int[] _lags;
    private readonly int _reach;
    private readonly int[] _gaps;
    private readonly Matrix _spread;
    private readonly Matrix _errors;
    private readonly Matrix _gradient;
    private readonly ConjugateGradient _solver;

    /// <summary>Prepares for a table with gaps. The lags fall to 0, and the longest is less than half of the rows.</summary>
    public LagRefit(NativeContext context, Matrix table, int[] lags)
    {
        _context = context;
        _rows = table.Rows;
        _columns = table.Columns;
        _lags = lags;
        _reach = lags[0];
        var cells = table.Values;
        _gaps = new int[(int)Vectors.TallyOf(cells, 0).MissingCount];
        for (int cell = 0, k = 0; cell < cells.Length; cell++)
        {
            if (double.IsNaN(cells[cell]))
                _gaps[k++] = cell;
        }

        _spread = Matrix.Uninitialized(_rows, _columns);
        _errors = Matrix.Uninitialized(_rows, _columns);
        _gradient = Matrix.Uninitialized(_rows, _columns);
        _solver = new ConjugateGradient(_gaps.Length);
    }

    /// <summary>
    /// A copy of a filled table with better fills. The ridge is added to each variance, and makes the fills more cautious.
    /// </summary>
    public Matrix Improve(Matrix filled, double ridge)
    {
        filled.Values.CopyTo(_spread.Values);
        for (var column = 0; column < _columns; column++)
        {
            var mean = 0.0;
            foreach (var cell in _spread.Column(column))
                mean += cell;
            foreach (ref var cell in _spread.Column(column))
                cell -= mean / _rows;
        }

        // The first rows have no earlier ones, so they are predicted from later ones.
        var covariance = Covariance();
        var forward = new Predictor(Whitener(covariance, ridge, isReversed: false), _rows - _reach);
        Predictor[] predictors = _reach == 0 ? [forward] : [forward, new(Whitener(covariance, ridge, isReversed: true), _reach)];
        var residual = new double[_gaps.Length];
        Gradient(predictors, residual);
        Vectors.Scale(-1, residual, residual);
        var move = new double[_gaps.Length];
        var inverses = InverseDiagonal(forward.Weights);
        _spread.Values.Clear();
        _solver.Solve(Curvature, (x, y) => Vectors.Multiply(1, inverses, x, y), move, residual, Tolerance, MostSteps);

        var improved = Matrix.FromColumnMajor(filled.Values, _rows, _columns);
        var cells = improved.Values;
        for (var k = 0; k < _gaps.Length; k++)
            cells[_gaps[k]] += move[k];
        return improved;

        void Curvature(ReadOnlySpan<double> direction, Span<double> destination)
        {
            var spread = _spread.Values;
            for (var k = 0; k < _gaps.Length; k++)
                spread[_gaps[k]] = direction[k];
            Gradient(predictors, destination);
        }
    }

    /// <summary>The rows that stand at one lag of the first <paramref name="count"/> windows.</summary>
    private MatrixView Block(Matrix table, int block, int count) => table.View.RowRange(_reach - _lags[block], count);

    private Matrix Covariance()
    {
        var count = _rows - _reach;
        var covariance = new Matrix(_lags.Length * _columns, _lags.Length * _columns);
        for (var a = 0; a < _lags.Length; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                var block = covariance.View.RowRange(a * _columns, _columns).ColumnRange(b * _columns, _columns);
                _context.Multiply(Block(_spread, a, count).T, Block(_spread, b, count), block, 1.0 / count);
            }
        }

        return covariance;
    }

    /// <summary>The W for which window · W is the error in predicting the window's last row, or its first, in standard units.</summary>
    private Matrix Whitener(Matrix covariance, double ridge, bool isReversed)
    {
        var size = covariance.Rows;
        var factor = new Matrix(size, size);
        do
        {
            for (var j = 0; j < size; j++)
            {
                for (var i = j; i < size; i++)
                    factor[i, j] = (isReversed ? covariance[size - 1 - j, size - 1 - i] : covariance[i, j]) + (i == j ? ridge : 0);
            }

            ridge *= 10;
        }
        while (!_context.TryCholesky(factor.View));

        var weights = new Matrix(size, _columns);
        for (var column = 0; column < _columns; column++)
            weights[size - _columns + column, column] = 1;
        Factorizations.SolveTriangular(factor.View, weights.Values, transposed: true);
        for (var column = 0; isReversed && column < _columns; column++)
            weights.Column(column).Reverse();
        return weights;
    }

    /// <summary>The gradient, at the gaps, of half the squared prediction errors of the table in <see cref="_spread"/>.</summary>
    private void Gradient(Predictor[] predictors, Span<double> destination)
    {
        _gradient.Values.Clear();
        foreach (var (weights, count) in predictors)
        {
            var errors = _errors.View.RowRange(0, count);
            for (var k = 0; k < _lags.Length; k++)
                _context.Multiply(Block(_spread, k, count), weights.View.RowRange(k * _columns, _columns), errors, add: k > 0);
            for (var k = 0; k < _lags.Length; k++)
                _context.Multiply(errors, weights.View.RowRange(k * _columns, _columns).T, Block(_gradient, k, count), add: true);
        }

        var gradient = _gradient.Values;
        for (var k = 0; k < _gaps.Length; k++)
            destination[k] = gradient[_gaps[k]];
    }

    private double[] InverseDiagonal(Matrix weights)
    {
        var byColumn = new double[_columns];
        for (var cell = 0; cell < weights.Values.Length; cell++)
            byColumn[cell % _columns] += weights.Values[cell] * weights.Values[cell];
        return Array.ConvertAll(_gaps, cell => 1 / byColumn[cell / _rows]);
    }

    private sealed record Predictor(Matrix Weights, int Windows);
}
