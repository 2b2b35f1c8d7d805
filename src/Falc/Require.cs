using System.Globalization;
using Falc.Interop;
using Falc.Spread;

namespace Falc;

/// <summary>Argument checks whose messages name the argument, the place and the value.</summary>
internal static class Require
{
    public static double Positive(double value, string name) =>
        value > 0 && double.IsFinite(value) ? value : throw Bad(name, value, "a positive, finite number");

    public static double NotNegative(double value, string name) =>
        value >= 0 && double.IsFinite(value) ? value : throw Bad(name, value, "a finite number, zero or more");

    public static double Fraction(double value, string name) => value is > 0 and < 1 ? value : throw Bad(name, value, "between 0 and 1");

    public static void That(bool holds, string name, string message)
    {
        if (!holds)
            throw new ArgumentException(message, name);
    }

    public static void Length(int found, int needed, string name)
    {
        if (found != needed)
            throw new ArgumentException($"{name} has {found} entries, and {needed} are needed.", name);
    }

    public static bool IsFinite(ReadOnlySpan<double> values)
    {
        var tally = Vectors.TallyOf(values, 0);
        return tally.MissingCount == 0 && double.IsFinite(tally.Largest);
    }

    /// <summary>Refuses an empty matrix, infinite cells, and NaN cells unless they are allowed and leave something.</summary>
    public static Tally Cells(Matrix matrix, string name, bool allowMissing = false, Slice? slice = null)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        slice ??= Slice.Whole(matrix.Rows, matrix.Columns);
        if (slice.Cells == 0)
            throw new ArgumentException($"{name} is empty: it has {slice.Rows} rows and {slice.Columns} columns.", name);
        var tally = slice.Team.Join(Finite(matrix.Values, name, matrix.Rows, allowMissing, slice));
        return tally.MissingCount < slice.Cells ? tally : throw new ArgumentException($"Every cell of {name} is missing.", name);
    }

    public static Tally Square(Matrix matrix, string name)
    {
        var tally = Cells(matrix, name);
        return matrix.Rows == matrix.Columns
            ? tally
            : throw new ArgumentException($"{name} is {matrix.Rows}×{matrix.Columns}, and must be square.", name);
    }

    /// <summary>Refuses cells that are not finite. With <paramref name="rows"/>, the place is given as a row and a column.</summary>
    public static Tally Finite(ReadOnlySpan<double> values, string name, int rows = 0, bool allowMissing = false, Slice? slice = null)
    {
        NativeCore.EnsureLoaded();
        var tally = Vectors.TallyOf(values, 0);
        if (double.IsFinite(tally.Largest) && (allowMissing || tally.MissingCount == 0))
            return tally;
        var index = 0;
        while (double.IsFinite(values[index]) || (allowMissing && double.IsNaN(values[index])))
            index++;
        throw BadCell(name, rows > 0 ? Place(index % rows, index / rows, slice) : $"index {index}", values[index], allowMissing);
    }

    /// <summary>Refuses listed cells that are not finite.</summary>
    public static void Cells(SparseMatrix matrix, string name, bool allowMissing = false, Slice? slice = null)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        var values = matrix.Values;
        for (var k = 0; k < values.Length; k++)
        {
            if (double.IsInfinity(values[k]) || (!allowMissing && double.IsNaN(values[k])))
                throw BadCell(name, Place(matrix.RowIndices[k], matrix.ColumnIndices[k], slice), values[k], allowMissing);
        }
    }

    /// <summary>Refuses NaN or infinity from the caller's own code, unless it was given some.</summary>
    public static void FiniteAnswer(ReadOnlySpan<double> input, ReadOnlySpan<double> answer, object source, string method)
    {
        if (!IsFinite(answer) && IsFinite(input))
            Finite(answer, $"The result of {source.GetType().Name}.{method}");
    }

    /// <summary>A refusal's message without the parameter's name, which the runtime appends.</summary>
    public static string Bare(ArgumentException failure) =>
        failure.Message.Replace($" (Parameter '{failure.ParamName}')", "", StringComparison.Ordinal);

    public static string Text(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    private static string Place(int row, int column, Slice? slice) =>
        $"row {row + (slice?.FirstRow ?? 0)}, column {column + (slice?.FirstColumn ?? 0)} (counted from 0)";

    private static ArgumentException BadCell(string name, string place, double value, bool allowMissing) =>
        new($"{name} has {Text(value)} at {place}. Every value must be finite{(allowMissing ? ", or NaN for a missing cell" : "")}.", name);

    private static ArgumentOutOfRangeException Bad(string name, double value, string needed) =>
        new(name, $"{name} is {Text(value)}, and must be {needed}.");
}
