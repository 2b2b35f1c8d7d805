using Falc.Models;
using Falc.Solver;

namespace Falc.Exports.Operations;

/// <summary>Splits new columns or rows against the subspace of an earlier result.</summary>
internal static class TransformOperation
{
    private const string Data = "data";

    public static void Run(Call call)
    {
        var given = call.Arguments;
        var byRows = given.Flag("Rows") ?? false;
        var isSeparate = given.Flag("Separately") ?? false;
        var hasPrior = given.Flag("Prior") ?? false;
        var scales = given.Optional("ColumnScales")?.ToVector().ToArray();

        // A completion's error is of use only where it is in the solver's units.
        var isExact = given.Number("Noise") == 0 & given.Number("Penalty") is null;
        var error = given.Number("HeldOutError");
        var noise = isExact ? 0 : scales is null ? error : null;
        var known = byRows ? CompletionOperation.Known(given).Transpose() : CompletionOperation.Known(given);
        var isVector = !given.IsSparse(Data) && given.Required(Data).Axes == 1;
        var samples = Samples(given, byRows && !isVector, hasPrior, known.U.Rows);
        scales = byRows ? scales : null;
        Require.Length(scales?.Length ?? samples.Rows, samples.Rows, "ColumnScales");

        var options = call.ModelOptions() with { Labels = (null, Wording.Labels(byRows ? 0 : 1, samples.Columns)) };
        known = new LowRankMatrix(RobustProjection.ScaleRows(known.U, scales, isBack: false), [.. known.SingularValues], known.V);
        samples = RobustProjection.ScaleRows(samples, scales, isBack: false);
        var result = hasPrior ? RobustProjection.SolveWithPrior(known, samples, noise, options, call.Cancellation)
            : isSeparate ? OneByOne(known.U, samples, options, call.Cancellation)
            : RobustProjection.Solve(known.U, samples, options, call.Cancellation);
        call.Answer(result)
            .Matrix(nameof(result.LowRank), RobustProjection.ScaleRows(result.LowRank, scales, isBack: true), byRows, isVector)
            .Matrix(nameof(result.Sparse), RobustProjection.ScaleRows(result.Sparse, scales, isBack: true), byRows, isVector)
            .Matrix(nameof(result.Coefficients), result.Coefficients, byRows, isVector);
    }

    /// <summary>The new samples as columns.</summary>
    private static Matrix Samples(Arguments given, bool byRows, bool hasGaps, int length)
    {
        var sparse = !given.IsSparse(Data) ? null : given.Complex(Data, hasGaps).Real;
        Require.That(!given.IsComplex(Data), Data, "data must be real, not complex.");
        var samples = byRows ? sparse?.Transpose() ?? given.Required(Data).Transposed.ToMatrix() : sparse ?? given.Dense(Data);
        if (samples.Rows != length)
        {
            var hint = byRows ? "" : $" If it holds new rows, add {given.Dialect.Setting("Rows", null)}.";
            throw new ArgumentException($"data has {samples.Rows} {(byRows ? "columns" : "rows")}, and the earlier data {length}.{hint}");
        }

        Require.That(samples.Columns > 0, Data, "data is empty.");
        Call.OnTranspose(byRows, () => Require.Finite(samples.Values, Data, samples.Rows, allowMissing: true));
        return samples;
    }

    /// <summary>Solves each column alone, so that its answer is the same bit for bit in any company.</summary>
    private static RobustProjectionResult OneByOne(Matrix basis, Matrix samples, SolverOptions options, CancellationToken cancellation)
    {
        using var whole = new Run(options with { MaxIterations = int.MaxValue }, cancellation);
        var (lowRank, sparse) = (new Matrix(samples.Rows, samples.Columns), new Matrix(samples.Rows, samples.Columns));
        var coefficients = new Matrix(basis.Columns, samples.Columns);
        var outcome = Outcome.Trivial;
        var isSeen = new bool[samples.Columns];
        for (var k = 0; k < samples.Columns && whole.Limit is null; k++)
        {
            var column = Matrix.Wrap(samples.Memory.Slice(k * samples.Rows, samples.Rows), samples.Rows, 1);
            isSeen[k] = column.Values.ContainsAnyExcept(double.NaN);
            if (!isSeen[k])
                continue;
            using var run = new Run(options with { Progress = null, WarmStart = null }, cancellation);
            var projector = new Projector(run, basis);
            var parts = projector.Split(new ScaledData(column, Data));
            parts.LowRank.Values.CopyTo(lowRank.Column(k));
            parts.Sparse.Values.CopyTo(sparse.Column(k));
            projector.Coefficients(parts.LowRank).Values.CopyTo(coefficients.Column(k));
            outcome = outcome.Beside(parts.Outcome);
            whole.Iterations += run.Iterations;
        }

        if (whole.Limit is null && Coverage.List(isSeen, "sample", options.Labels.Columns) is { } empty)
            whole.Warn($"{empty}. Their coefficients are zero.");
        outcome = outcome with { Status = whole.Limit ?? outcome.Status };
        return new RobustProjectionResult(whole, new Decomposition(outcome, null, LowRankMatrix.Zero(0, 0), lowRank, sparse), coefficients);
    }
}
