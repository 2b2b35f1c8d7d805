using Falc.Interop;

namespace Falc.Models;

/// <summary>
/// What some cells of a sample say about its coefficients c, when cell j is ⟨loadings(:, j), c⟩ plus noise, and both c and the
/// noise are standard normal. One object serves sample after sample.
/// </summary>
internal sealed class Posterior(NativeContext context, Matrix loadings)
{
    private readonly int _rank = loadings.Rows;
    private readonly Matrix _factor = new(loadings.Rows, loadings.Rows);
    private readonly double[] _chosen = new double[loadings.Values.Length];

    /// <summary>Takes the cells that are known, each at most once.</summary>
    public void Observe(ReadOnlySpan<int> cells)
    {
        var chosen = new MatrixView(_chosen.AsSpan(0, _rank * cells.Length), _rank, cells.Length);
        for (var k = 0; k < cells.Length; k++)
            loadings.Column(cells[k]).CopyTo(chosen.Values[(k * _rank)..]);
        if (_rank == 0)
            return;

        // Beside huge loadings the prior's 1 is lost to rounding, so it is kept above that.
        context.Multiply(chosen, chosen.T, _factor.View);
        var prior = Math.Max(1, 1e-14 * Vectors.Largest(_factor.Values));
        for (var k = 0; k < _rank; k++)
            _factor[k, k] += prior;
        if (!context.TryCholesky(_factor.View))
            throw new ArithmeticException("The coefficients' covariance could not be factorized.");
    }

    /// <summary>The conditional mean of the coefficients, given the values of those cells in the same order.</summary>
    public void Mean(ReadOnlySpan<int> cells, ReadOnlySpan<double> values, Span<double> coefficients)
    {
        coefficients.Clear();
        var all = loadings.Values;
        for (var k = 0; k < cells.Length; k++)
        {
            var loading = all.Slice(cells[k] * _rank, _rank);
            for (var i = 0; i < loading.Length; i++)
                coefficients[i] += values[k] * loading[i];
        }

        Factorizations.SolveCholesky(_factor.View, coefficients);
    }

    /// <summary>The conditional variance of every cell's signal. For a known cell that is its leverage.</summary>
    public void Variances(Span<double> destination)
    {
        loadings.Values.CopyTo(_chosen);
        Factorizations.SolveTriangular(_factor.View, _chosen, transposed: false);
        destination.Clear();
        for (int cell = 0, k = 0; cell < destination.Length; cell++)
        {
            for (var i = 0; i < _rank; i++, k++)
                destination[cell] += _chosen[k] * _chosen[k];
        }
    }
}
