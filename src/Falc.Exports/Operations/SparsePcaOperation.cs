namespace Falc.Exports.Operations;

/// <summary>Sparse principal components, by counts of nonzeros or by weights.</summary>
internal static class SparsePcaOperation
{
    public static void Run(Call call)
    {
        var given = call.Arguments;
        given.AllowOneOf("Nonzeros", "Sparsity");
        given.AllowOneOf("Nonzeros", "Trace");
        var data = given.Dense("data");
        var hasSamples = given.Flag("Samples") ?? false;
        if (!hasSamples && data.Rows != data.Columns)
        {
            throw new ArgumentException(
                $"data is {data.Rows}×{data.Columns}, and a covariance matrix is square. "
                + $"If its rows are samples, add {given.Dialect.Setting("Samples", null)}.");
        }

        var covariance = hasSamples ? SparsePca.Covariance(data) : data;
        if (given.Optional("Nonzeros")?.ToIndices(0, data.Columns + 1, least: 1).ToArray() is { } counts)
        {
            var found = SparsePca.WithNonzeros(covariance, counts, call.TaskOptions(), call.Cancellation);
            Describe(call.Answer(found).Nothing("X"), found.Loadings, found.ExplainedVariance, found.TotalVariance);
            return;
        }

        if ((given.Number("Sparsity"), given.Number("Trace")) is not ({ } sparsity, { } trace))
            throw new ArgumentException("Give the numbers of nonzeros, or both the sparsity and the trace.");
        var result = SparsePca.Solve(covariance, sparsity, trace, call.ModelOptions(), call.Cancellation);
        Describe(call.Answer(result).Matrix("X", result.X), result.Loadings, result.ExplainedVariance, result.TotalVariance);

        void Describe(Reply reply, Matrix loadings, IReadOnlyList<double> variances, double total) => reply
            .Matrix("Loadings", loadings)
            .Vector("ExplainedVariance", variances)
            .Number("TotalVariance", total)
            .Matrix("Scores", !hasSamples ? null : loadings.Columns == 0 ? new Matrix(data.Rows, 0) : SparsePca.Scores(data, loadings));
    }
}
