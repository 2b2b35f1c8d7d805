using System.Text.Json;
using System.Text.RegularExpressions;

namespace Falc.IO.Problems;

/// <summary>Reads the arrays of a problem file: inline lists, lists of rows, and files beside it.</summary>
internal sealed partial class ArrayReader(string folder)
{
    /// <summary>Whether the problem's values are complex, and so are read as all real parts and then all imaginary ones.</summary>
    public bool IsComplex { get; set; }

    /// <summary>The reals in each value.</summary>
    public int Parts => IsComplex ? 2 : 1;

    /// <summary>The files that have been read.</summary>
    public List<string> Files { get; } = [];

    /// <summary>What was detected in those files.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What was doubtful in them.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The output format that goes with the first of those files.</summary>
    public MatrixFormat? FirstFormat { get; private set; }

    /// <summary>An array as a matrix. A plain list is one column.</summary>
    public MatrixData Read(JsonPlace place)
    {
        if (place.Kind == JsonValueKind.String)
        {
            var path = Path.Combine(folder, place.Text().Replace('\\', '/'));
            var data = place.Blame(() => ReadFile(path));
            if (data.Imaginary is not null && !IsComplex)
                throw NotComplex(place);
            Files.Add(path);
            FirstFormat ??= data.OutputFormat;
            Notes.AddRange(data.Notes.Select(note => $"{place.Text()}: {OptionsInBrackets().Replace(note, "")}"));
            Warnings.AddRange(data.Warnings.Select(WithConvert));
            return data;
        }

        if (place.Kind != JsonValueKind.Object || place.Optional("real") is not { } real)
            return new MatrixData(Inline(place, forNull: null));
        var imaginary = IsComplex ? place.WithKeys("real", "imaginary").Required("imaginary") : throw NotComplex(place);
        return place.Blame(() => new MatrixData(Dense(real)) { Imaginary = new MatrixData(Dense(imaginary)) });
    }

    /// <summary>An array that must be real.</summary>
    public Matrix Dense(JsonPlace place) => place.Blame(RealPart(place, Read(place)).ToDense);

    /// <summary>Exactly <paramref name="size"/> finite values, as a dense matrix. A single number fills them all.</summary>
    /// <param name="place">The array.</param>
    /// <param name="size">The number of values.</param>
    /// <param name="rows">Their rows as a matrix, where that is known.</param>
    public MatrixData Sized(JsonPlace place, int size, int? rows = null)
    {
        MatrixData Checked(MatrixData part)
        {
            var matrix = place.Blame(part.ToDense);
            if (matrix.Values.Length != size)
                throw place.Error($"this has {matrix.Values.Length} values, and {size} are needed.");
            CheckShape(place, matrix, rows);
            place.Blame(() => Require.Cells(matrix, "the array"));
            return new MatrixData(matrix);
        }

        if (place.Kind == JsonValueKind.Number)
            return new MatrixData(Matrix.Wrap(Enumerable.Repeat(place.Number(), size).ToArray(), size, 1));
        var data = Read(place);
        return Checked(data) with { Imaginary = data.Imaginary is null ? null : Checked(data.Imaginary) };
    }

    /// <summary>The same, column by column, and in a complex problem followed by the imaginary parts. Null gives none.</summary>
    public double[] Values(JsonPlace? place, int size, int? rows = null)
    {
        if (place is null)
            return [];
        var data = Sized(place, size, rows);
        var values = new double[Parts * size];
        data.Dense!.Values.CopyTo(values);
        data.Imaginary?.Dense!.Values.CopyTo(values.AsSpan(size));
        return values;
    }

    /// <summary>The same for values that are real in any problem.</summary>
    public double[] RealValues(JsonPlace? place, int size, int? rows = null) =>
        place is null ? [] : RealPart(place, Sized(place, size, rows)).Dense!.Values.ToArray();

    /// <summary>A box's bounds: one number or one for each entry. A file may hold infinities, and null in a list means no bound.</summary>
    public double[] Bounds(JsonPlace? place, double none, int size, int? rows)
    {
        if (place is null || place.Kind == JsonValueKind.Number)
            return [place?.Number() ?? none];
        var matrix = place.Kind == JsonValueKind.String ? Dense(place) : Inline(place, none);
        if (matrix.Values.Length != size && matrix.Values.Length != 1)
            throw place.Error($"this has {matrix.Values.Length} values, and 1 or {size} are needed.");
        CheckShape(place, matrix, rows);
        return matrix.Values.ToArray();
    }

    /// <summary>Whole numbers from 0 to below a limit.</summary>
    public int[] Indices(JsonPlace place, int limit)
    {
        var values = Dense(place).Values.ToArray();
        if (Array.FindIndex(values, value => !(value >= 0 && value < limit && double.IsInteger(value))) is var bad and >= 0)
        {
            var item = place with { Path = $"{place.Path}[{bad}]" };
            throw item.Error($"{Require.Text(values[bad])} is not an index from 0 to {limit - 1}.");
        }

        return Array.ConvertAll(values, value => (int)value);
    }

    private static MatrixFormatException NotComplex(JsonPlace place) =>
        place.Error("this is complex. If X is complex too, add \"complex\": true to the problem.");

    private static MatrixData RealPart(JsonPlace place, MatrixData data) =>
        data.Imaginary is null ? data : throw place.Error("real numbers are needed here, not complex ones.");

    private static MatrixData ReadFile(string path)
    {
        try
        {
            return MatrixFile.Read(path, ReadOptions.ForStoredArray with { AllowComplex = true });
        }
        catch (MatrixFormatException failure) when (WithConvert(failure.Message) is var message && message != failure.Message)
        {
            throw new ArgumentException(message, failure);
        }
    }

    /// <summary>A problem file has no place for a reader's options.</summary>
    private static string WithConvert(string message) =>
        message.Contains(" --", StringComparison.Ordinal)
            ? $"{message} Give that option to 'falc convert', and name its output here."
            : message;

    [GeneratedRegex(@" \(--[^()]*\)")]
    private static partial Regex OptionsInBrackets();

    /// <summary>A transposed matrix has the right number of values, and would be misread in silence.</summary>
    private static void CheckShape(JsonPlace place, Matrix matrix, int? rows)
    {
        var size = matrix.Values.Length;
        if (rows is { } height and > 1 && height < size && matrix is { Rows: > 1, Columns: > 1 } && matrix.Rows != height)
            throw place.Error($"this is {matrix.Rows}×{matrix.Columns}, and must be {height}×{size / height}.");
    }

    private static Matrix Inline(JsonPlace place, double? forNull)
    {
        if (place.Kind != JsonValueKind.Array || place.Value.GetArrayLength() == 0)
            throw place.Error("an array is needed here: a list of numbers, a list of rows, or the path of a file.");
        if (place.Value[0].ValueKind != JsonValueKind.Array)
            return Matrix.Wrap(Numbers(place, forNull), place.Value.GetArrayLength(), 1);
        var rows = place.Items();
        var values = Array.ConvertAll(rows, row => Numbers(row, forNull));
        if (Array.FindIndex(values, row => row.Length != values[0].Length) is var odd and >= 0)
            throw rows[odd].Error($"this row has {values[odd].Length} numbers, and the first has {values[0].Length}.");
        return Matrix.FromRowMajor([.. values.SelectMany(row => row)], rows.Length, values[0].Length);
    }

    private static double[] Numbers(JsonPlace list, double? forNull)
    {
        if (list.Kind != JsonValueKind.Array || list.Value.GetArrayLength() == 0)
            throw list.Error("a row, which is a list of numbers, is needed here.");
        var numbers = new double[list.Value.GetArrayLength()];
        var index = 0;
        foreach (var item in list.Value.EnumerateArray())
        {
            if (item.ValueKind == JsonValueKind.Null && forNull is { } standIn)
                numbers[index] = standIn;
            else if (item.ValueKind != JsonValueKind.Number || !item.TryGetDouble(out numbers[index]) || !double.IsFinite(numbers[index]))
                numbers[index] = new JsonPlace(list.File, $"{list.Path}[{index}]", item).Number();
            index++;
        }

        return numbers;
    }
}
