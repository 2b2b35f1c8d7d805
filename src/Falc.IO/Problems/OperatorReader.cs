using System.Text.Json;
using Falc.Operators;

namespace Falc.IO.Problems;

/// <summary>Reads the operators of a problem file.</summary>
internal sealed class OperatorReader(ArrayReader arrays, Problem problem)
{
    /// <summary>The keys, beside "type", of each type of operator.</summary>
    public static readonly Dictionary<string, string[]> Keys = new()
    {
        ["identity"] = [],
        ["dense"] = ["matrix"],
        ["sparse"] = ["matrix"],
        ["select"] = ["indices"],
        ["hankel"] = ["rows"],
        ["diagonal"] = ["factors"],
        ["dct"] = ["indices"],
        ["hadamard"] = ["indices"],
        ["difference"] = ["order", "shape"],
        ["gradient"] = ["shape"],
        ["convolution"] = ["kernel", "size", "shape"],
        ["dct2"] = ["shape"],
        ["fourier"] = ["indices", "shape"],
        ["columnwise"] = ["operator", "shape"],
        ["scale"] = ["factor", "operator"],
        ["sum"] = ["operators"],
        ["stack"] = ["operators"],
        ["compose"] = ["operators"],
    };

    private static readonly Dictionary<string, ConvolutionSize> Sizes = new()
    {
        ["same"] = ConvolutionSize.Same,
        ["full"] = ConvolutionSize.Full,
        ["valid"] = ConvolutionSize.Valid,
    };

    /// <summary>An operator on X, and the rows of its output as a matrix where they are known.</summary>
    public (ILinearOperator Map, int? Rows) Read(JsonPlace? place)
    {
        var map = Read(place, problem.Size, problem.Rows);
        return (map, OutputRows(place, problem.Rows) ?? RowsOf(map));
    }

    /// <summary>An operator on <paramref name="size"/> values, which form a matrix of these rows. An absent one is the identity.</summary>
    private ILinearOperator Read(JsonPlace? place, int size, int rows)
    {
        if (place is null)
            return LinearOperator.Identity(size);
        var type = place.Required("type");
        place.WithKeys(["type", .. type.Choice("operator", Keys)]);
        return place.Blame(() => type.Text() switch
        {
            "dense" => LinearOperator.Dense(place.Required("matrix").Blame(() => Fitting(place.Required("matrix"), size).ToDense())),
            "sparse" => LinearOperator.Sparse(Listed(Fitting(place.Required("matrix"), size))),
            "select" => LinearOperator.Select(size, arrays.Indices(place.Required("indices"), size)),
            "hankel" => LinearOperator.Hankel(size, place.Required("rows").Count()),
            "diagonal" => LinearOperator.Diagonal(arrays.Values(place.Required("factors"), size)),
            "dct" => LinearOperator.SubsampledDct(size, RowsOf(place, size)),
            "hadamard" => LinearOperator.SubsampledHadamard(size, RowsOf(place, size)),
            "scale" => LinearOperator.Scale(place.Required("factor").Number(), Read(place.Optional("operator"), size, rows)),
            "sum" => LinearOperator.Sum(Array.ConvertAll(Parts(place), part => Read(part, size, rows))),
            "stack" => LinearOperator.Stack(Array.ConvertAll(Parts(place), part => Read(part, size, rows))),
            "compose" => Composed(Parts(place), size, rows),
            "identity" => LinearOperator.Identity(size),
            _ => OnMatrix(place, type.Text(), size, rows),
        });
    }

    private ILinearOperator OnMatrix(JsonPlace place, string type, int size, int usualRows)
    {
        var (rows, columns) = place.Optional("shape")?.Shape() ?? (usualRows, size / usualRows);
        if ((long)rows * columns != size)
            throw place.Required("shape").Error($"{rows}×{columns} does not hold the {size} values that the operator takes.");
        return type switch
        {
            "difference" => LinearOperator.Difference(rows, columns, place.Optional("order")?.Count() ?? 1),
            "gradient" => LinearOperator.Gradient(rows, columns),
            "convolution" => LinearOperator.Convolution(
                arrays.Dense(place.Required("kernel")), rows, columns, place.Optional("size")?.Choice("size", Sizes) ?? ConvolutionSize.Same),
            "dct2" => LinearOperator.Dct2D(rows, columns),
            "fourier" => LinearOperator.SubsampledFourier(rows, columns, RowsOf(place, size)),
            _ => LinearOperator.Columnwise(Read(place.Required("operator"), rows, rows), columns),
        };
    }

    private static int? RowsOf(ILinearOperator map) => (map as Operator)?.OutputRows;

    /// <summary>The rows of an operator's output as a matrix, where they follow from those of its input; else null.</summary>
    private static int? OutputRows(JsonPlace? place, int inputRows) => place?.Required("type").Text() switch
    {
        null or "identity" or "diagonal" => inputRows,
        "scale" => OutputRows(place.Optional("operator"), inputRows),
        "hankel" => place.Required("rows").Count(),
        _ => null,
    };

    private static JsonPlace[] Parts(JsonPlace place) =>
        place.Required("operators").Items() is { Length: > 0 and <= 1000 } parts
            ? parts
            : throw place.Required("operators").Error("list from 1 to 1000 operators.");

    private static SparseMatrix Listed(MatrixData data)
    {
        if (data.Dense is not { } dense)
            return data.Sparse!;
        int[] cells = [.. Enumerable.Range(0, dense.Values.Length).Where(cell => dense.Values[cell] != 0)];
        return new SparseMatrix(
            dense.Rows,
            dense.Columns,
            Array.ConvertAll(cells, cell => cell % dense.Rows),
            Array.ConvertAll(cells, cell => cell / dense.Rows),
            Array.ConvertAll(cells, cell => dense.Values[cell]));
    }

    /// <summary>As in a product of matrices, the last one is applied first.</summary>
    private ILinearOperator Composed(ReadOnlySpan<JsonPlace> parts, int size, int rows)
    {
        if (parts.Length == 1)
            return Read(parts[0], size, rows);
        var inner = Composed(parts[(parts.Length / 2)..], size, rows);
        var middleRows = RowsOf(inner) ?? OutputRows(parts[parts.Length / 2], rows) ?? (inner.Rows == size ? rows : inner.Rows);
        middleRows = inner.Rows % middleRows == 0 ? middleRows : inner.Rows;
        return LinearOperator.Compose(Composed(parts[..(parts.Length / 2)], inner.Rows, middleRows), inner);
    }

    private int[] RowsOf(JsonPlace place, int size) =>
        place.Optional("indices") is { } indices ? arrays.Indices(indices, size) : [.. Enumerable.Range(0, size)];

    private MatrixData Fitting(JsonPlace place, int size)
    {
        var data = place.Kind == JsonValueKind.Object ? Triplets(place) : arrays.Read(place);
        if (data is { Columns: 1, Dense: { } list } && data.Rows == size && size > 1)
            return new MatrixData(list.Transpose());
        return data.Columns == size
            ? data
            : throw place.Error($"the matrix is {data.Rows}×{data.Columns}, and needs {size} columns, one for each value that it takes.");
    }

    private MatrixData Triplets(JsonPlace place)
    {
        var shape = place.WithKeys("shape", "rows", "columns", "values").Required("shape").Shape();
        MemoryBudget.Require(100.0 * shape.Rows, $"An operator of {shape.Rows} rows");
        var rows = arrays.Indices(place.Required("rows"), shape.Rows);
        var columns = arrays.Indices(place.Required("columns"), shape.Columns);
        var values = arrays.Values(place.Required("values"), rows.Length);
        return place.Blame(() => new MatrixData(new SparseMatrix(shape.Rows, shape.Columns, rows, columns, values)));
    }
}
