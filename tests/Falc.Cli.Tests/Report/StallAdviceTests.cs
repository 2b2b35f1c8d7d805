using Falc.Cli.Report;

namespace Falc.Cli.Tests.Report;

public sealed class StallAdviceTests
{
    [Theory]
    [InlineData(2e-3, 1e-9, "--gap 1e-2 --tol 1e-6")]
    [InlineData(1e-5, 2e-5, "--gap 1e-4 --tol 1e-4")]
    [InlineData(1e-9, 1e-9, "--gap 1e-4 --tol 1e-4")]
    [InlineData(0.5, 1e-9, "like units")]
    [InlineData(null, 1e-9, "like units")]
    public void NamesTolerancesOnlyWhereTheyWouldMeanSomething(double? gap, double residual, string advice) =>
        Assert.Contains(advice, StallAdvice.For(gap, residual, gapTolerance: 1e-4, tolerance: 1e-6), StringComparison.Ordinal);
}
