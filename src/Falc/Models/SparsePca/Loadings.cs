using Falc.Interop;

namespace Falc.Models;

/// <summary>Principal components of a sparse symmetric matrix.</summary>
internal static class Loadings
{
    /// <summary>
    /// The eigenvectors whose eigenvalues exceed a floor. Each group of variables that the nonzero cells connect is decomposed on
    /// its own, so a loading is exactly zero outside its group.
    /// </summary>
    public static Matrix Of(NativeContext context, Matrix x, double floor)
    {
        var found = new List<(double Value, double[] Vector)>();
        foreach (var group in Groups(x, floor / 100))
        {
            var block = new Matrix(group.Count, group.Count);
            var values = new double[group.Count];
            for (var cell = 0; cell < block.Values.Length; cell++)
                block.Values[cell] = x[group[cell % group.Count], group[cell / group.Count]];
            context.Eigen(block.View, values, vectors: true);
            for (var k = values.Length - 1; k >= 0 && values[k] > floor; k--)
            {
                var vector = new double[x.Rows];
                var sign = Math.Sign(block.Column(k).ToArray().MaxBy(Math.Abs));
                for (var i = 0; i < group.Count; i++)
                    vector[group[i]] = sign * block[i, k];
                found.Add((values[k], vector));
            }
        }

        return Matrix.Wrap(found.OrderByDescending(pair => pair.Value).SelectMany(pair => pair.Vector).ToArray(), x.Rows, found.Count);
    }

    /// <summary>
    /// The variance of each component's scores that the earlier components' scores do not explain, and the total variance.
    /// </summary>
    public static (double[] Variances, double Total) ExplainedVariance(Matrix loadings, Matrix covariance)
    {
        using var context = new NativeContext(1);
        var count = loadings.Columns;
        var spread = new Matrix(covariance.Rows, count);
        var scores = new Matrix(count, count);
        context.Multiply(covariance.View, loadings.View, spread.View);
        context.Multiply(loadings.View.T, spread.View, scores.View);
        var total = Enumerable.Range(0, covariance.Rows).Sum(i => covariance[i, i]);
        var variances = new double[count];
        for (var k = 0; k < count; k++)
        {
            variances[k] = Math.Max(0, scores[k, k]);
            for (var later = k + 1; later < count && variances[k] > 1e-14 * Math.Abs(total); later++)
                Vectors.Add(-scores[k, later] / variances[k], scores.Column(k), scores.Column(later));
        }

        return (variances, total);
    }

    private static IEnumerable<List<int>> Groups(Matrix x, double negligible)
    {
        var seen = new bool[x.Rows];
        for (var first = 0; first < x.Rows; first++)
        {
            if (seen[first])
                continue;
            seen[first] = true;
            List<int> group = [first];
            for (var next = 0; next < group.Count; next++)
            {
                for (var other = 0; other < x.Rows; other++)
                {
                    if (seen[other] || Math.Abs(x[other, group[next]]) <= negligible)
                        continue;
                    seen[other] = true;
                    group.Add(other);
                }
            }

            yield return group;
        }
    }
}
