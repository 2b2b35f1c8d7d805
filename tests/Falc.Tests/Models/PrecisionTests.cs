using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

/// <summary>Single precision and sampling must not show in an answer.</summary>
public sealed class PrecisionTests
{
    [Theory]
    [InlineData(6, 0)]
    [InlineData(12, 3)]
    [InlineData(1000, 0)]
    [InlineData(1000, 3)]
    public void EveryResultIsExactlyWhatItsFiguresSay(int steps, double noise)
    {
        var planted = new Planted(1);
        var data = Sum(Sum(planted.LowRank(400, 80, 6), planted.Outliers(400, 80, 0.05, 5)), planted.Gaussian(400, 80), 0.03);
        var result = RobustPca.Solve(data, new() { MaxIterations = steps, Noise = noise });

        Assert.Equal(steps == 1000 ? SolverStatus.Optimal : SolverStatus.IterationLimit, result.Status);
        AssertOrthonormal(result.Factors.U, 1e-8);
        AssertOrthonormal(result.Factors.V, 1e-8);
        Assert.Equal(1, Nuclear(result.LowRank) / result.Factors.SingularValues.Sum(), 1e-10);
        var objective = Nuclear(result.LowRank) + (result.SparseWeight * AbsoluteSum(Sum(data, result.LowRank, -1)));
        Assert.True(noise > 0 || Math.Abs((result.Objective / objective) - 1) < 1e-10);
        Assert.True(result.LowerBound <= RobustPca.Solve(data, new() { Noise = noise, Gap = 1e-5 }).Objective);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NoiseIsEstimatedFromASampleOfALongMatrix(bool isWide)
    {
        var planted = new Planted(2);
        var data = Sum(Sum(planted.LowRank(30_000, 30, 2), planted.Outliers(30_000, 30, 0.02, 5)), planted.Gaussian(30_000, 30), 0.1);
        Assert.Equal(0.1, RobustPca.EstimateNoise(isWide ? data.Transpose() : data) / Math.Sqrt(data.Values.Length), 0.015);
    }

    [Fact]
    public void ASizeBeyondLapackIsRefusedBeforeTheSolve() => Assert.Contains(
        "LAPACK",
        Assert.Throws<InsufficientMemoryException>(() => Falc.Spectral.Shrinker.RequireSize(21_000, 30_000)).Message,
        StringComparison.Ordinal);
}
