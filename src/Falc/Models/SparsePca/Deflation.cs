using Falc.Interop;

namespace Falc.Models;

/// <summary>
/// A covariance less what the scores of some components explain: its Schur complement. The variance of a further component under
/// it is that component's adjusted variance.
/// </summary>
internal sealed class Deflation(NativeContext context, Matrix covariance)
{
    /// <summary>A variance below this is rounding error in a covariance whose largest cell is about 1.</summary>
    public const double Negligible = 1e-12;

    /// <summary>For each component, the covariance of every variable with the new part of its scores, at unit variance.</summary>
    private List<double[]> Explained { get; init; } = [];

    public int Variables => covariance.Rows;

    /// <summary>The adjusted variance of the components so far.</summary>
    public double Total { get; private init; }

    public Matrix Block(int[] variables)
    {
        var block = new Matrix(variables.Length, variables.Length);
        for (var j = 0; j < variables.Length; j++)
        {
            var column = block.Column(j);
            for (var i = 0; i < variables.Length; i++)
            {
                column[i] = covariance[variables[i], variables[j]];
                foreach (var part in Explained)
                    column[i] -= part[variables[i]] * part[variables[j]];
            }
        }

        return block;
    }

    /// <summary>The unit loadings on a support that add the most variance, and that variance.</summary>
    public (double[] Weights, double Variance) Best(int[] support)
    {
        var block = Block(support);
        var values = new double[support.Length];
        context.Eigen(block.View, values, vectors: true);
        var weights = block.Column(support.Length - 1).ToArray();
        Vectors.Scale(Math.Sign(weights.MaxBy(Math.Abs)), weights, weights);
        return (weights, values[^1]);
    }

    /// <summary>The covariance of every variable with what is new in a component's scores.</summary>
    public double[] Times(int[] support, double[] weights)
    {
        var product = new double[Variables];
        for (var k = 0; k < support.Length; k++)
            Vectors.Add(weights[k], covariance.Column(support[k]), product);
        foreach (var part in Explained)
            Vectors.Add(-support.Select((variable, k) => part[variable] * weights[k]).Sum(), part, product);
        return product;
    }

    /// <summary>What is left after the best component on a support.</summary>
    public Deflation After(int[] support)
    {
        var (weights, variance) = Best(support);
        if (variance <= Negligible)
            return this;
        var part = Times(support, weights);
        Vectors.Scale(1 / Math.Sqrt(variance), part, part);
        return new Deflation(context, covariance) { Explained = [.. Explained, part], Total = Total + variance };
    }
}
