using Falc.Interop;

namespace Falc;

/// <summary>A dense matrix of doubles, stored column by column. Where a model allows gaps, NaN marks a missing cell.</summary>
public sealed class Matrix
{
    private const int TransposeTile = 32;
    private readonly Memory<double> _values;

    /// <summary>Creates a matrix of zeros.</summary>
    public Matrix(int rows, int columns)
        : this(new double[CellCount(rows, columns)], rows, columns)
    {
    }

    private Matrix(Memory<double> values, int rows, int columns)
    {
        _values = values;
        Rows = rows;
        Columns = columns;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>All cells, column by column. Writing to the span changes the matrix.</summary>
    public Span<double> Values => _values.Span;

    internal Memory<double> Memory => _values;

    internal MatrixView View => new(Values, Rows, Columns);

    /// <summary>The cell at a row and a column, both counted from 0.</summary>
    public double this[int row, int column]
    {
        get => Column(column)[CheckIndex(row, Rows, nameof(row))];
        set => Column(column)[CheckIndex(row, Rows, nameof(row))] = value;
    }

    /// <summary>Copies a two-dimensional array, indexed [row, column].</summary>
    public static Matrix FromArray(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        var matrix = Uninitialized(values.GetLength(0), values.GetLength(1));
        for (var column = 0; column < matrix.Columns; column++)
        {
            var cells = matrix.Column(column);
            for (var row = 0; row < cells.Length; row++)
                cells[row] = values[row, column];
        }

        return matrix;
    }

    /// <summary>Copies values that are listed column by column.</summary>
    public static Matrix FromColumnMajor(ReadOnlySpan<double> values, int rows, int columns)
    {
        CheckLength(values, rows, columns);
        var matrix = Uninitialized(rows, columns);
        values.CopyTo(matrix.Values);
        return matrix;
    }

    /// <summary>Copies values that are listed row by row.</summary>
    public static Matrix FromRowMajor(ReadOnlySpan<double> values, int rows, int columns)
    {
        CheckLength(values, rows, columns);
        var matrix = Uninitialized(rows, columns);
        var cells = matrix.Values;
        for (var top = 0; top < rows; top += Math.Min(TransposeTile, rows - top))
        {
            var bottom = top + Math.Min(TransposeTile, rows - top);
            for (var column = 0; column < columns; column++)
            {
                for (var row = top; row < bottom; row++)
                    cells[(column * rows) + row] = values[(row * columns) + column];
            }
        }

        return matrix;
    }

    /// <summary>Uses the caller's memory, listed column by column, without a copy. No solver writes to its input.</summary>
    public static Matrix Wrap(Memory<double> values, int rows, int columns)
    {
        CheckLength(values.Span, rows, columns);
        return new Matrix(values, rows, columns);
    }

    /// <summary>The cells of one column. Writing to the span changes the matrix.</summary>
    public Span<double> Column(int column) => Values.Slice(CheckIndex(column, Columns, nameof(column)) * Rows, Rows);

    /// <summary>A new matrix with rows and columns exchanged.</summary>
    public Matrix Transpose() => FromRowMajor(Values, Columns, Rows);

    /// <summary>Copies the cells to a two-dimensional array, indexed [row, column].</summary>
    public double[,] ToArray()
    {
        var array = new double[Rows, Columns];
        for (var column = 0; column < Columns; column++)
        {
            var cells = Column(column);
            for (var row = 0; row < cells.Length; row++)
                array[row, column] = cells[row];
        }

        return array;
    }

    /// <summary>A matrix whose every cell the caller is about to write.</summary>
    internal static Matrix Uninitialized(int rows, int columns) =>
        new(LargeArrays.Allocate(CellCount(rows, columns)), rows, columns);

    private static int CellCount(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        return (long)rows * columns <= Array.MaxLength
            ? rows * columns
            : throw new ArgumentOutOfRangeException(
                nameof(rows), $"A dense {rows}×{columns} matrix has more than the limit of {Array.MaxLength} cells.");
    }

    private static void CheckLength(ReadOnlySpan<double> values, int rows, int columns)
    {
        if (values.Length != CellCount(rows, columns))
            throw new ArgumentException($"A {rows}×{columns} matrix needs {rows * columns} values, not {values.Length}.", nameof(values));
    }

    internal static int CheckIndex(int index, int count, string name) =>
        (uint)index < (uint)count ? index : throw new ArgumentOutOfRangeException(name, $"The {name} {index} is outside 0 to {count - 1}.");
}
