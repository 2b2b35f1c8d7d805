using Falc.Models;
using Falc.Solver;

namespace Falc.Exports.Operations;

/// <summary>Robust PCA, and its paths. Where it means the same, data in row order is split in place as its transpose.</summary>
internal static class RobustPcaOperation
{
    private const string Data = "data";
    private const string NoisePath = "NoisePath";
    private const string WeightPath = "WeightPath";

    /// <summary>Below this many cells, a transposing copy costs less than finding the warnings apart from the solve.</summary>
    private const int FewestTransposed = 1 << 16;

    public static void Run(Call call)
    {
        var given = call.Arguments;
        given.AllowOneOf(nameof(RobustPcaOptions.Noise), NoisePath);
        given.AllowOneOf(nameof(RobustPcaOptions.SparseWeight), WeightPath);
        given.AllowOneOf(NoisePath, WeightPath);
        var options = Options(call);
        if (given.IsComplex(Data))
        {
            SplitComplex(call, options);
            return;
        }

        var dense = given.IsSparse(Data) ? null : given.Required(Data);
        var isSymmetric = dense is not null && options is { Outliers: OutlierKind.Cells, ScaleColumns: false };
        var isTransposed = WarmStarts.IsTransposed(given) ?? (isSymmetric && dense is { IsRowMajor: true, Count: > FewestTransposed });
        if (isTransposed && !isSymmetric)
            throw WarmStart.Mismatch();
        var data = isTransposed ? dense!.Transposed.ToMatrix() : given.Dense(Data);
        var warnings = new List<string>();
        var solved = isTransposed ? options with { Labels = (options.Labels.Columns, options.Labels.Rows), IsPicture = true } : options;
        foreach (var result in Call.OnTranspose(isTransposed, () => Solve(call, data, solved, warnings).ToList()))
        {
            var reply = call.Answer(result, isTransposed)
                .Matrix(nameof(result.LowRank), result.LowRank, isTransposed, dense?.Axes == 1)
                .Matrix(nameof(result.Sparse), result.Sparse, isTransposed, dense?.Axes == 1)
                .Factors(isTransposed ? result.Factors.Transpose() : result.Factors)
                .Number(nameof(result.SparseWeight), result.SparseWeight)
                .Number(nameof(result.Noise), result.Noise)
                .Vector(nameof(result.ColumnScales), result.ColumnScales);
            reply.Warnings.AddRange(warnings);
            if (isTransposed && !options.IsPicture)
                reply.Warnings.AddRange(WarningsOfTable(data, result, options));
        }
    }

    private static RobustPcaOptions Options(Call call)
    {
        var given = call.Arguments;
        var usual = new RobustPcaOptions();
        _ = given.Has(Data);
        var weight = given.Number(nameof(usual.SparseWeight));
        var noise = given.Number(nameof(usual.Noise), orAuto: true) ?? usual.Noise;
        var norm = given.Choice(nameof(usual.NoiseNorm), usual.NoiseNorm, ("l2", NoiseNorm.L2), ("linf", NoiseNorm.LInfinity));
        var outliers = given.Choice(nameof(usual.Outliers), usual.Outliers, ("cells", OutlierKind.Cells), ("columns", OutlierKind.Columns));
        var isNonnegative = given.Flag(nameof(usual.Nonnegative)) ?? usual.Nonnegative;
        var isScaled = given.Flag(nameof(usual.ScaleColumns)) ?? usual.ScaleColumns;
        var isPicture = given.Flag("Pictures") ?? usual.IsPicture;
        return new RobustPcaOptions(call.ModelOptions())
        {
            SparseWeight = weight,
            Noise = noise,
            NoiseNorm = norm,
            Outliers = outliers,
            Nonnegative = isNonnegative,
            ScaleColumns = isScaled,
            IsPicture = isPicture,
        };
    }

    private static IEnumerable<RobustPcaResult> Solve(Call call, Matrix data, RobustPcaOptions options, List<string> warnings)
    {
        if (call.Arguments.IsAuto(nameof(options.Noise)))
            options = NoiseLevel.Settle(data, options, warnings.Add, call.Cancellation);
        return call.Path(NoisePath) is { } noises ? RobustPca.SolveNoisePath(data, noises, options, call.Cancellation)
            : call.Path(WeightPath) is { } weights ? RobustPca.SolveWeightPath(data, weights, options, call.Cancellation)
            : [RobustPca.Solve(data, options, call.Cancellation)];
    }

    /// <summary>The warnings that the solve would have given of the table itself.</summary>
    private static List<string> WarningsOfTable(Matrix transpose, RobustPcaResult result, RobustPcaOptions options)
    {
        using var run = new Run(options, CancellationToken.None);
        TableWarnings.ForSplitOfTranspose(run, transpose);
        if (result.Status == SolverStatus.Optimal)
            NoiseWarning.Check(run, new ScaledData(transpose, Data), result.Sparse, options with { Noise = result.Noise });
        return run.Warnings;
    }

    private static void SplitComplex(Call call, RobustPcaOptions options)
    {
        var given = call.Arguments;
        if (given.IsAuto(nameof(options.Noise)) || given.Has(NoisePath) || given.Has(WeightPath))
            throw new ArgumentException("Complex data takes one number for the noise and one for the sparse weight.");
        var result = ComplexLowRank.Split(given.Complex(Data), options, call.Cancellation);
        CompletionOperation.AnswerComplex(call, result, nameof(result.LowRank))
            .Complex(nameof(result.Sparse), result.Sparse)
            .Number(nameof(result.SparseWeight), result.SparseWeight)
            .Number(nameof(options.Noise), options.Noise);
    }
}
