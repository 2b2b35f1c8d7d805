using Falc.Interop;

namespace Falc.Models;

/// <summary>Dense algebra for identification, in which any side of a matrix may be zero.</summary>
internal static class Algebra
{
    /// <summary>A Gram matrix holds squares, so its eigenvalues below this share of the largest are rounding error.</summary>
    private const double GramFloor = 1e-13;

    /// <summary>Squaring a matrix this often raises it to a power at which only its largest eigenvalue shows.</summary>
    private const int Squarings = 30;

    public static Matrix Product(this NativeContext context, MatrixView a, MatrixView b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        if (a.Columns > 0 && !product.Values.IsEmpty)
            context.Multiply(a, b, product.View);
        return product;
    }

    public static Matrix Build(int rows, int columns, Func<int, int, double> cell)
    {
        var matrix = new Matrix(rows, columns);
        var values = matrix.Values;
        for (var k = 0; k < values.Length; k++)
            values[k] = cell(k % rows, k / rows);
        return matrix;
    }

    /// <summary>Copies of all channels side by side, each starting one sample later than the one before.</summary>
    public static Matrix Shifts(Matrix channels, int first, int shifts, int length)
    {
        var copies = new Matrix(length, shifts * channels.Columns);
        for (var k = 0; k < copies.Columns; k++)
            channels.Column(k % channels.Columns).Slice(first + (k / channels.Columns), length).CopyTo(copies.Column(k));
        return copies;
    }

    public static Matrix Beside(Matrix left, Matrix right) =>
        Matrix.Wrap((double[])[.. left.Values, .. right.Values], left.Rows, left.Columns + right.Columns);

    /// <summary>Orthonormal columns with the same span, less the directions that are rounding error.</summary>
    public static Matrix Orthonormal(this NativeContext context, Matrix a)
    {
        var gram = context.Product(a.View.T, a.View);
        var values = new double[a.Columns];
        context.Eigen(gram.View, values, vectors: true);
        var rank = values.Count(value => value > GramFloor * values[^1] && value > 0);
        return context.Product(a.View, Build(a.Columns, rank, (i, k) => gram[i, a.Columns - 1 - k] / Math.Sqrt(values[^(k + 1)])).View);
    }

    /// <summary>Takes from each column its part in the span of orthonormal columns.</summary>
    public static void RemoveSpan(this NativeContext context, Matrix basis, Matrix a)
    {
        // The second pass removes what the rounding error of the basis lets through.
        for (var pass = 0; pass < 2; pass++)
            Vectors.Add(-1, context.Product(basis.View, context.Product(basis.View.T, a.View).View).Values, a.Values);
    }

    /// <summary>The largest size of an eigenvalue, as the limit of ‖Aᵏ‖^(1/k).</summary>
    public static double SpectralRadius(this NativeContext context, Matrix a)
    {
        var (power, logarithm) = (a.Transpose(), 0.0);
        for (var k = 0; k <= Squarings; k++)
        {
            var size = Vectors.Norm(power.Values);
            if (!double.IsNormal(size))
                return 0;
            logarithm += Math.ScaleB(Math.Log(size), -k);
            Vectors.Scale(1 / size, power.Values, power.Values);
            power = context.Product(power.View, power.View);
        }

        return Math.Exp(logarithm);
    }

    /// <summary>Solves (G + damping · diag G) x = b for a leading block of a Gram matrix. Null when that is singular.</summary>
    public static double[]? SolveDamped(this NativeContext context, Matrix gram, ReadOnlySpan<double> b, double damping)
    {
        var x = b.ToArray();
        if (x.Length == 0)
            return x;
        var scales = Enumerable.Range(0, x.Length).Select(i => gram[i, i] > 0 ? 1 / Math.Sqrt(gram[i, i]) : 0).ToArray();
        var factor = Build(x.Length, x.Length, (i, j) => i == j ? 1 + damping : gram[i, j] * scales[i] * scales[j]);
        if (!Require.IsFinite(factor.Values) || !context.TryCholesky(factor.View))
            return null;
        Vectors.Multiply(1, scales, x, x);
        Factorizations.SolveCholesky(factor.View, x);
        Vectors.Multiply(1, scales, x, x);
        return x;
    }
}
