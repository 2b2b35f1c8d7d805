using Falc.Models;

namespace Falc.Exports.Operations;

/// <summary>Matrix completion, its paths, and cells of its answer.</summary>
internal static class CompletionOperation
{
    private const string Data = "data";
    private const string Completed = "Completed";
    private const string NoisePath = "NoisePath";
    private const string PenaltyPath = "PenaltyPath";

    public static void Run(Call call)
    {
        var given = call.Arguments;
        var isSparse = given.IsSparse(Data);
        var options = Options(call);
        if (given.IsComplex(Data))
        {
            CompleteComplex(call, options);
            return;
        }

        var cells = isSparse ? given.Sparse(Data) : Listed(given.Required(Data));
        var results = call.Path(NoisePath) is { } noises ? MatrixCompletion.SolveNoisePath(cells, noises, options, call.Cancellation)
            : call.Path(PenaltyPath) is { } penalties ? MatrixCompletion.SolvePenaltyPath(cells, penalties, options, call.Cancellation)
            : [MatrixCompletion.Solve(cells, options, call.Cancellation)];
        foreach (var result in results)
        {
            call.Answer(result)
                .Matrix(Completed, isSparse ? null : result.Factors.ToDense(), asVector: !isSparse && given.Required(Data).Axes == 1)
                .Factors(result.Factors)
                .Number(nameof(result.Noise), result.Noise)
                .Number(nameof(result.Penalty), result.Penalty)
                .Number(nameof(result.HeldOutError), result.HeldOutError)
                .Flag(nameof(result.IsCentered), result.IsCentered)
                .Vector(nameof(result.ColumnScales), result.ColumnScales);
        }
    }

    /// <summary>Cells of a matrix that is known by its factors. The row or column before the first stands for the average one.</summary>
    public static void Predict(Call call)
    {
        var given = call.Arguments;
        var known = Known(given);
        var values = AtPairs(given, ("Rows", known.U.Rows), ("Columns", known.V.Rows), known.AtOrAverage);
        given.RequireAllAsked();
        call.Answer().Vector("Predictions", values);
    }

    /// <summary>A function's value at each pair of indices from two lists, which may be one below the first.</summary>
    public static double[] AtPairs(
        Arguments given, (string Name, int Count) first, (string Name, int Count) second, Func<int, int, double> valueAt)
    {
        var rows = given.Required(first.Name).ToIndices(given.Dialect.Origin, first.Count, least: -1);
        var columns = given.Required(second.Name).ToIndices(given.Dialect.Origin, second.Count, least: -1);
        Require.Length(columns.Length, rows.Length, second.Name);
        return [.. Enumerable.Range(0, rows.Length).Select(k => valueAt(rows.Span[k], columns.Span[k]))];
    }

    /// <summary>The factors of an earlier result.</summary>
    public static LowRankMatrix Known(Arguments given)
    {
        var (u, values, v) = (given.Dense("U"), given.Required("SingularValues").ToVector().ToArray(), given.Dense("V"));
        Require.That(u.Columns == values.Length && v.Columns == values.Length, "U", "The factors do not have one rank.");
        Require.Finite(u.Values, "U");
        Require.Finite(values, "SingularValues");
        Require.Finite(v.Values, "V");
        return new LowRankMatrix(u, values, v);
    }

    /// <summary>The cells that are not NaN, read in whichever order they lie.</summary>
    public static SparseMatrix Listed(Tensor data)
    {
        if (!data.IsRowMajor)
            return Observations.Listed(data.ToMatrix());
        var turned = Call.OnTranspose(isTransposed: true, () => Observations.Listed(data.Transposed.ToMatrix()));
        return turned.Transpose();
    }

    public static Reply AnswerComplex(Call call, ComplexLowRankResult result, string name) => call.Answer(result)
        .Complex(name, result.LowRank)
        .Count("Rank", result.SingularValues.Count)
        .Complex(nameof(result.U), result.U)
        .Vector(nameof(result.SingularValues), result.SingularValues)
        .Complex(nameof(result.V), result.V)
        .Nothing(nameof(CompletionResult.ColumnScales));

    private static CompletionOptions Options(Call call)
    {
        var given = call.Arguments;
        var usual = new CompletionOptions();
        given.AllowOneOf(nameof(usual.Noise), nameof(usual.Penalty), NoisePath, PenaltyPath);
        var center = given.Flag(nameof(usual.Center));
        var isScaled = given.Flag(nameof(usual.ScaleColumns));
        var isPicture = given.Flag("Pictures") ?? usual.IsPicture;
        return new CompletionOptions(call.ModelOptions())
        {
            Noise = given.Number(nameof(usual.Noise), orAuto: true) ?? usual.Noise,
            ChooseNoise = given.IsAuto(nameof(usual.Noise)),
            Penalty = given.Number(nameof(usual.Penalty), orAuto: true),
            ChoosePenalty = given.IsAuto(nameof(usual.Penalty)),
            Center = center,
            ScaleColumns = isScaled,
            IsPicture = isPicture,
        };
    }

    private static void CompleteComplex(Call call, CompletionOptions options)
    {
        if (call.Arguments.Has(NoisePath) || call.Arguments.Has(PenaltyPath))
            throw new ArgumentException("Complex data takes one number for the noise or the penalty, and no path.");
        AnswerComplex(call, ComplexLowRank.Complete(call.Arguments.Complex(Data, hasGaps: true), options, call.Cancellation), Completed)
            .Number(nameof(options.Noise), options.Noise)
            .Number(nameof(options.Penalty), options.Penalty)
            .Nothing(nameof(CompletionResult.HeldOutError))
            .Flag(nameof(CompletionResult.IsCentered), false);
    }
}
