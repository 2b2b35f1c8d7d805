using System.Text.Json;
using Falc.IO.Problems;

namespace Falc.IO;

/// <summary>Reads a general problem from a JSON file.</summary>
public static class ProblemFile
{
    internal const int FormatVersion = 1;

    /// <summary>The keys that each set adds to a constraint.</summary>
    internal static readonly Dictionary<string, string[]> SetKeys = new()
    {
        ["zero"] = [],
        ["l1"] = ["radius"],
        ["l2"] = ["radius"],
        ["linf"] = ["radius"],
        ["box"] = ["lower", "upper"],
        ["nonnegative"] = [],
        ["soc"] = [],
        ["psd"] = [],
    };

    internal static readonly string[] RootKeys =
        ["shape", "complex", "terms", "linear", "quadratic", "constraints", "description", "formatVersion", "$schema"];

    private const long MostBytes = 1L << 29;
    private const int DeepestNesting = 64;

    /// <summary>Reads a problem and the array files that it names, whose paths are relative to it.</summary>
    /// <exception cref="MatrixFormatException">The content is wrong. The message gives the JSON path.</exception>
    /// <exception cref="IOException">The problem file is missing or cannot be read.</exception>
    public static Problem Read(string path) => Read(path, out _);

    /// <summary>The same, and also the reader that knows which array files were used.</summary>
    internal static Problem Read(string path, out ArrayReader arrays)
    {
        using var document = Parse(path);
        arrays = new ArrayReader(Path.GetDirectoryName(path) ?? "");
        try
        {
            return Build(new JsonPlace(path, "$", document.RootElement), arrays);
        }
        catch (InvalidOperationException failure)
        {
            // A broken \u escape shows only when its text is asked for.
            throw new MatrixFormatException(path, $"a key or a text is not valid JSON: {failure.Message}", failure);
        }
    }

    internal static Problem Build(JsonPlace root, ArrayReader arrays)
    {
        if (root.Optional("formatVersion") is { } version && version.Count() > FormatVersion)
            throw version.Error($"this Falc reads version {FormatVersion}. A later release wrote the file.");
        root.WithKeys(RootKeys);
        var (rows, columns) = root.Required("shape").Shape();
        arrays.IsComplex = root.Optional("complex")?.Flag() ?? false;
        var problem = root.Required("shape").Blame(() => new Problem(rows, checked(arrays.Parts * columns)));
        var operators = new OperatorReader(arrays, rows, columns);
        var terms = new TermReader(problem, arrays, operators);
        foreach (var term in root.Optional("terms")?.Items() ?? [])
            terms.Add(term);
        if (root.Optional("linear") is { } linear)
            problem.MinimizeLinear(arrays.Values(linear, rows * columns, rows));
        if (root.Optional("quadratic")?.WithKeys("weight", "center") is { } quadratic)
        {
            var weight = quadratic.Optional("weight")?.NotNegative() ?? 1;
            problem.MinimizeQuadratic(weight, arrays.Values(quadratic.Optional("center"), rows * columns, rows));
        }

        foreach (var constraint in root.Optional("constraints")?.Items() ?? [])
            AddConstraint(problem, constraint, arrays, operators);
        return problem;
    }

    private static JsonDocument Parse(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Directory.Exists(path))
            throw new FileNotFoundException($"{path}: this is a folder, not a problem file.");
        if (!File.Exists(path))
            throw new FileNotFoundException($"{path}: there is no such file.");
        var length = new FileInfo(path).Length;
        if (length > MostBytes)
            throw new MatrixFormatException(path, $"the limit is {MostBytes >> 20} MiB. Put large arrays in files of their own.");
        MemoryBudget.Require(16.0 * length, $"Reading {path}");
        try
        {
            var lenient = new JsonDocumentOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                MaxDepth = DeepestNesting,
            };
            return JsonDocument.Parse(File.ReadAllText(path), lenient);
        }
        catch (JsonException failure)
        {
            var cause = failure.Message.Split(" LineNumber:")[0];
            throw new MatrixFormatException(
                path, $"line {failure.LineNumber + 1}, column {failure.BytePositionInLine + 1}: this is not JSON. {cause}", failure);
        }
    }

    private static void AddConstraint(Problem problem, JsonPlace constraint, ArrayReader arrays, OperatorReader operators)
    {
        var name = constraint.Required("set");
        constraint.WithKeys(["set", "operator", "offset", .. name.Choice("set", SetKeys)]);
        if (arrays.IsComplex && name.Text() is not ("zero" or "l2"))
            throw name.Error($"'{name.Text()}' is for real problems. A complex one takes zero and l2.");
        var (map, rows) = operators.Read(constraint.Optional("operator"));
        var offset = arrays.Values(constraint.Optional("offset"), map.Rows / arrays.Parts, rows);
        constraint.Blame(() => problem.SubjectTo(map, offset, name.Text() switch
        {
            "l1" => ConvexSet.L1Ball(constraint.Required("radius").NotNegative()),
            "l2" => ConvexSet.L2Ball(constraint.Required("radius").NotNegative()),
            "linf" => ConvexSet.LInfinityBall(constraint.Required("radius").NotNegative()),
            "box" => ConvexSet.Box(
                arrays.Bounds(constraint.Optional("lower"), double.NegativeInfinity, map.Rows, rows),
                arrays.Bounds(constraint.Optional("upper"), double.PositiveInfinity, map.Rows, rows)),
            "nonnegative" => ConvexSet.Nonnegative,
            "soc" => ConvexSet.SecondOrderCone,
            "psd" => ConvexSet.PositiveSemidefinite,
            _ => ConvexSet.Zero,
        }));
    }
}
