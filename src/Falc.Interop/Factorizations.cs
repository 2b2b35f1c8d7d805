namespace Falc.Interop;

/// <summary>Dense factorizations.</summary>
internal static unsafe class Factorizations
{
    /// <summary>The thin SVD a = u diag(values) vt, largest value first.</summary>
    public static void Svd(this NativeContext context, MatrixView a, Span<double> values, MatrixView u, MatrixView vt)
    {
        Guard.Require(u.IsPacked && u.HasShape(a.Rows, values.Length) && vt.IsPacked && vt.HasShape(values.Length, a.Columns));
        fixed (double* pu = u.Values, pv = vt.Values)
            Svd(context, a, values, pu, pv);
    }

    public static void SingularValues(this NativeContext context, MatrixView a, Span<double> values) => Svd(context, a, values, null, null);

    /// <summary>Eigenvalues in rising order from the lower triangle, which is destroyed or replaced by eigenvectors as columns.</summary>
    public static void Eigen(this NativeContext context, MatrixView a, Span<double> values, bool vectors)
    {
        Guard.Require(a.IsPacked && a.HasShape(values.Length, values.Length));
        fixed (double* pa = a.Values, result = values)
            Guard.Check(NativeMethods.falc_eigen(context, a.Rows, pa, vectors ? 1 : 0, result));
    }

    /// <summary>Replaces the lower triangle by its Cholesky factor L. False when the matrix is not positive definite.</summary>
    public static bool TryCholesky(this NativeContext context, MatrixView a)
    {
        Guard.Require(a.Rows == a.Columns && (a.IsPacked || a.Rows == 0));
        fixed (double* pa = a.Values)
            return Guard.Check(NativeMethods.falc_cholesky(context, a.Rows, pa));
    }

    /// <summary>Replaces each column of b, which are listed one after another, by L⁻¹ b or by L⁻ᵀ b.</summary>
    public static void SolveTriangular(MatrixView factor, Span<double> b, bool transposed)
    {
        if (b.IsEmpty)
            return;
        Guard.Require(factor.IsPacked && factor.Rows == factor.Columns && factor.Rows > 0 && b.Length % factor.Rows == 0);
        fixed (double* pf = factor.Values, pb = b)
            NativeMethods.falc_triangular_solve(factor.Rows, pf, transposed ? 1 : 0, b.Length / factor.Rows, pb);
    }

    /// <summary>Replaces b by (L Lᵀ)⁻¹ b.</summary>
    public static void SolveCholesky(MatrixView factor, Span<double> b)
    {
        SolveTriangular(factor, b, transposed: false);
        SolveTriangular(factor, b, transposed: true);
    }

    /// <summary>Whether a Cholesky factorization shows every eigenvalue to be below the bound. Destroys the lower triangle.</summary>
    public static bool EigenvaluesAreBelow(this NativeContext context, MatrixView a, double bound)
    {
        Guard.Require(a.IsPacked && a.Rows == a.Columns);
        fixed (double* pa = a.Values)
            return Guard.Check(NativeMethods.falc_eigenvalues_below(context, a.Rows, pa, bound));
    }

    /// <summary>The largest eigenvalue of a symmetric tridiagonal matrix.</summary>
    public static double TridiagonalTop(this NativeContext context, ReadOnlySpan<double> diagonal, ReadOnlySpan<double> offDiagonal)
    {
        Guard.Require(offDiagonal.Length == diagonal.Length - 1);
        double top;
        fixed (double* pd = diagonal, po = offDiagonal)
            Guard.Check(NativeMethods.falc_tridiagonal_top(context, diagonal.Length, pd, po, &top));
        return top;
    }

    /// <summary>
    /// From z = y Aᵀ, and y yᵀ in <paramref name="rotation"/>, the SVD of A on the row space of y:
    /// A ≈ shortVectorsᵀ diag(values) (rotation y). False when the rows of y are too close to dependent.
    /// </summary>
    public static bool TryRitz(this NativeContext context, MatrixView z, Span<double> values, MatrixView shortVectors, MatrixView rotation)
    {
        var depth = values.Length;
        Guard.Require(depth > 0 && z.Rows == depth && depth <= z.Columns);
        Guard.Require(
            shortVectors.IsPacked && shortVectors.HasShape(depth, z.Columns) && rotation.IsPacked && rotation.HasShape(depth, depth));
        fixed (double* pz = z.Values, pv = values, ps = shortVectors.Values, pr = rotation.Values)
        {
            var rawZ = z.At(pz);
            return Guard.Check(NativeMethods.falc_ritz(context, pr, &rawZ, pv, ps, pr));
        }
    }

    private static void Svd(NativeContext context, MatrixView a, Span<double> values, double* u, double* vt)
    {
        Guard.Require(values.Length == Math.Min(a.Rows, a.Columns));
        fixed (double* pa = a.Values, result = values)
        {
            var matrix = a.At(pa);
            Guard.Check(NativeMethods.falc_svd(context, &matrix, result, u, vt));
        }
    }
}
