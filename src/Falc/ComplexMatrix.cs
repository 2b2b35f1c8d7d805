using System.Numerics;

namespace Falc;

/// <summary>A dense complex matrix, as two real ones. A cell with NaN in either part is missing.</summary>
public sealed class ComplexMatrix
{
    /// <summary>Holds two matrices of one shape, without a copy.</summary>
    public ComplexMatrix(Matrix real, Matrix imaginary)
    {
        ArgumentNullException.ThrowIfNull(real);
        ArgumentNullException.ThrowIfNull(imaginary);
        Require.That(
            (real.Rows, real.Columns) == (imaginary.Rows, imaginary.Columns),
            nameof(imaginary),
            $"The real parts are {real.Rows}×{real.Columns}, and the imaginary ones {imaginary.Rows}×{imaginary.Columns}.");
        (Real, Imaginary) = (real, imaginary);
    }

    /// <summary>The real parts.</summary>
    public Matrix Real { get; }

    /// <summary>The imaginary parts.</summary>
    public Matrix Imaginary { get; }

    /// <summary>One cell, counted from 0.</summary>
    public Complex this[int row, int column] => new(Real[row, column], Imaginary[row, column]);

    /// <summary>
    /// A copy from the form that a complex X has in a <see cref="Problem"/>: the real parts, and then as many columns more.
    /// </summary>
    public static ComplexMatrix FromPairs(Matrix pairs)
    {
        ArgumentNullException.ThrowIfNull(pairs);
        Require.That(pairs.Columns % 2 == 0, nameof(pairs), $"Pairs need an even number of columns, not {pairs.Columns}.");
        var half = pairs.Values.Length / 2;
        return new(
            Matrix.FromColumnMajor(pairs.Values[..half], pairs.Rows, pairs.Columns / 2),
            Matrix.FromColumnMajor(pairs.Values[half..], pairs.Rows, pairs.Columns / 2));
    }

    /// <summary>A copy with twice the columns: the real parts, and then the imaginary ones.</summary>
    public Matrix ToPairs()
    {
        var pairs = Matrix.Uninitialized(Real.Rows, 2 * Real.Columns);
        Real.Values.CopyTo(pairs.Values);
        Imaginary.Values.CopyTo(pairs.Values[Real.Values.Length..]);
        return pairs;
    }

    /// <summary>From a matrix whose columns each hold their real parts above their imaginary ones.</summary>
    internal static ComplexMatrix FromStacked(Matrix stacked)
    {
        var rows = stacked.Rows / 2;
        var matrix = new ComplexMatrix(new(rows, stacked.Columns), new(rows, stacked.Columns));
        for (var column = 0; column < stacked.Columns; column++)
        {
            stacked.Column(column)[..rows].CopyTo(matrix.Real.Column(column));
            stacked.Column(column)[rows..].CopyTo(matrix.Imaginary.Column(column));
        }

        return matrix;
    }

    internal Matrix ToStacked()
    {
        var stacked = Matrix.Uninitialized(2 * Real.Rows, Real.Columns);
        for (var column = 0; column < Real.Columns; column++)
        {
            Real.Column(column).CopyTo(stacked.Column(column));
            Imaginary.Column(column).CopyTo(stacked.Column(column)[Real.Rows..]);
        }

        return stacked;
    }

    internal Matrix Moduli()
    {
        var moduli = Matrix.Uninitialized(Real.Rows, Real.Columns);
        for (var cell = 0; cell < moduli.Values.Length; cell++)
            moduli.Values[cell] = double.Hypot(Real.Values[cell], Imaginary.Values[cell]);
        return moduli;
    }
}
