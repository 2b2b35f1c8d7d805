namespace Falc.IO.Problems;

/// <summary>Reads the terms of a problem file. In a complex problem, every size of a cell is its modulus.</summary>
internal sealed class TermReader(Problem problem, ArrayReader arrays, OperatorReader operators)
{
    public static readonly string[] CommonKeys = ["norm", "weight", "operator", "offset", "shape"];

    private static readonly Dictionary<string, INorm> Norms = new()
    {
        ["nuclear"] = Norm.Nuclear,
        ["frobenius"] = Norm.Frobenius,
        ["spectral"] = Norm.Spectral,
        ["l1"] = Norm.L1,
        ["l2"] = Norm.L2,
        ["linf"] = Norm.LInfinity,
        ["column-groups"] = Norm.ColumnGroups,
        ["row-groups"] = Norm.RowGroups,
    };

    /// <summary>The keys that each norm or loss adds to a term.</summary>
    public static Dictionary<string, string[]> Keys { get; } = new(Norms.ToDictionary(norm => norm.Key, string[] (_) => []))
    {
        ["weighted-l1"] = ["weights"],
        ["groups"] = ["groups", "weights"],
        ["squares"] = [],
        ["huber"] = ["threshold"],
    };

    public void Add(JsonPlace term)
    {
        term.WithKeys([.. CommonKeys, .. term.Optional("norm")?.Choice("norm", Keys) ?? []]);
        var name = term.Required("norm").Text();
        var (map, rows) = operators.Read(term.Optional("operator"));
        var size = map.Rows / arrays.Parts;
        if (term.Optional("shape") is { } shape)
        {
            (rows, var columns) = shape.Shape();
            if ((long)rows * columns != size)
                throw shape.Error($"{rows}×{columns} does not hold the {size} values that the operator gives.");
        }

        // A norm that sees a matrix gives as many values as X has the shape of X, and the offset must agree.
        if (map.Rows == problem.Size && Norms.TryGetValue(name, out var norm) && Norm.NeedsShape(norm))
            rows ??= problem.Rows;
        var weight = term.Optional("weight")?.NotNegative() ?? 1;
        var offset = arrays.Values(term.Optional("offset"), size, rows);
        term.Blame(() => name switch
        {
            "squares" => problem.MinimizeSquares(weight, map, offset),
            "huber" when !arrays.IsComplex => problem.MinimizeHuber(term.Required("threshold").NotNegative(), weight, map, offset),
            _ => problem.Minimize(NormOf(term, name, size, rows), weight, map, offset, rows),
        });
    }

    private INorm NormOf(JsonPlace term, string name, int size, int? rows)
    {
        INorm Grouped(int[] groups, double[] weights) => Norm.Groups(arrays.IsComplex ? [.. groups, .. groups] : groups, weights);
        double[] Weights() => arrays.RealValues(term.Required("weights"), size, rows);
        return name switch
        {
            "groups" when arrays.Indices(term.Required("groups"), size) is var groups =>
                Grouped(groups, arrays.RealValues(term.Optional("weights"), groups.Max() + 1)),
            "weighted-l1" => arrays.IsComplex ? Grouped([.. Enumerable.Range(0, size)], Weights()) : Norm.WeightedL1(Weights()),
            _ when !arrays.IsComplex => Norms[name],
            "frobenius" or "l2" or "row-groups" => Norms[name],
            "l1" => Norm.ComplexL1,
            "nuclear" => Norm.ComplexNuclear,
            _ => throw term.Required("norm").Error(
                $"'{name}' is for real problems. "
                + "A complex one takes nuclear, l1, l2, frobenius, row-groups, weighted-l1, groups and squares."),
        };
    }
}
