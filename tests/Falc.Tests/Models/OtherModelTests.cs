using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

/// <summary>Realization, sparse PCA, conic programs, general low-rank recovery and new columns.</summary>
public class OtherModelTests
{
    [Theory]
    [InlineData(0.005, 0.01, 1)]
    [InlineData(0.01, 0.01, 1e-9)]
    [InlineData(0, 0, 1)]
    public void RealizesAThirdOrderSystem(double noise, double allowance, double scale)
    {
        var planted = new Planted(1);
        double[] clean = [.. Enumerable.Range(0, 30).Select(k => (Math.Pow(0.9, k) * Math.Cos(0.7 * k)) + (0.5 * Math.Pow(0.6, k)))];
        double[] samples = [.. clean.Select(value => scale * (value + planted.Uniform(noise)))];
        var result = SystemRealization.Solve(samples, scale * allowance);

        Assert.Equal((SolverStatus.Optimal, 3, 59), (result.Status, result.Order, result.Response.Rows));
        Assert.NotNull(result.LowerBound);
        var state = result.B;
        for (var k = 0; k < samples.Length; k++, state = Product(result.A, state))
        {
            Assert.Equal(samples[k], Product(result.C, state)[0, 0], scale * (allowance + 2e-5));
            Assert.Equal(samples[k], result.Response[k, 0], scale * (allowance + 2e-5));
        }
    }

    [Fact]
    public void SparseLoadingsHaveThePlantedSupports()
    {
        var planted = new Planted(2);
        var factors = planted.Gaussian(600, 2);
        var samples = Build(
            600, 30, (i, j) => planted.Gaussian() + 7 + (j < 4 ? 2 * factors[i, 0] : j is >= 10 and < 14 ? 1.5 * factors[i, 1] : 0));
        var covariance = SparsePca.Covariance(samples);
        var result = SparsePca.Solve(covariance, sparsity: 0.1, trace: 0.15);

        int[] Support(int component) => [.. Enumerable.Range(0, 30).Where(i => result.Loadings[i, component] != 0)];
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.Equal([0, 1, 2, 3], Support(0));
        Assert.Equal([10, 11, 12, 13], Support(1));
        var first = Build(30, 1, (i, _) => result.Loadings[i, 0]);
        Assert.Equal(Product(first.Transpose(), Product(covariance, first))[0, 0], result.ExplainedVariance[0], 1e-10);
        Assert.Equal(17, result.ExplainedVariance[0], 2.5);
        Assert.Equal(55, result.TotalVariance, 4.0);
    }

    [Fact]
    public void AConicProgramOnDiagonalsHasItsAnswerByHand()
    {
        // Each diagonal cell minimizes r x + x² / 2 over x ≥ b.
        var (cost, limit) = (Build(2, 2, (i, j) => i == j ? (i == 0 ? 1 : -3) : 0), Build(2, 2, (i, j) => i == j ? 2 : 0));
        var solution = ConicProgram.Solve(cost, 0.5, LinearOperator.Identity(4), limit, new() { Tolerance = 1e-9, Gap = 1e-9 });

        Assert.InRange(Error(solution.X, Matrix.FromRowMajor([2, 0, 0, 3], 2, 2)), 0, 1e-4);
        Assert.Equal(-0.5, solution.LowerBound!.Value, 1e-8);
    }

    [Fact]
    public void RecoversALowRankMatrixFromGaussianMeasurements()
    {
        var planted = new Planted(3);
        var (low, a) = (planted.LowRank(15, 12, 2), planted.Gaussian(130, 180));
        var b = Product(a, Matrix.FromColumnMajor(low.Values, 180, 1));
        var solution = NuclearNormMinimization.Solve(15, 12, LinearOperator.Dense(a), b.Values, options: new() { Tolerance = 1e-9 });

        Assert.Equal((SolverStatus.Optimal, 2), (solution.Status, solution.Rank));
        Assert.InRange(Error(solution.X, low), 0, 1e-7);
    }

    [Theory]
    [InlineData(0, 0, 0, 0)]
    [InlineData(0, 0, 1e-9, 0)]
    [InlineData(0, 0, 5e-7, 0)]
    [InlineData(0, 0.3, 5e-7, 0)]
    [InlineData(0.1, 0, 0, 0)]
    [InlineData(0.1, 0.3, 0, 0)]
    [InlineData(0.1, 0, 0.05, 0)]
    [InlineData(0.1, 0.3, 0.05, 0)]
    [InlineData(0.1, 0, 0, 1e12)]
    public void NewColumnsAreSplitAgainstAKnownBasis(double outlierShare, double missingShare, double noise, double giant)
    {
        var planted = new Planted(4);
        var (basis, coefficients) = (planted.Gaussian(150, 4), planted.Gaussian(4, 10));
        var low = Product(basis, coefficients);
        var data = planted.WithGaps(
            Sum(Sum(low, planted.Outliers(150, 10, outlierShare, 10)), planted.Gaussian(150, 10), noise), missingShare);
        data[5, 5] += giant;
        var result = RobustProjection.Solve(basis, data);

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(Error(result.LowRank, low), 0, 1e-4 + (noise / 4));
        Assert.Equal(outlierShare == 0, !result.Sparse.Values.ContainsAnyExcept(0));
        Assert.InRange(Error(result.Coefficients, coefficients), 0, 1e-4 + (noise / 4));
        Assert.InRange(Length(Sum(Sum(result.LowRank, result.Sparse), data, -1)), 0, 1.01e-6 * Length(data));
    }
}
