using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

public class BasisPursuitTests
{
    private static readonly BasisPursuitOptions Tight = new() { Tolerance = 1e-9, Gap = 1e-7 };

    [Theory]
    [InlineData(40, 120, false)]
    [InlineData(200, 800, false)]
    [InlineData(200, 800, true)]
    public void RecoversEachColumnWhateverItsScale(int rows, int columns, bool nonnegative)
    {
        var planted = new Planted(1);
        var a = planted.Gaussian(rows, columns);
        var signs = Map(planted.Outliers(columns, 3, share: 0.04), value => nonnegative ? Math.Abs(value) : value);
        var x = Build(columns, 3, (i, j) => signs[i, j] * Math.Pow(1e8, j - 1));
        var result = BasisPursuit.Solve(LinearOperator.Dense(a), Product(a, x), Tight with { Nonnegative = nonnegative });

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(Error(Build(columns, 3, (i, j) => result.X[i, j] / Math.Pow(1e8, j - 1)), signs), 0, 1e-7);
        Assert.InRange(result.LowerBound!.Value / AbsoluteSum(x), 1 - 2e-7, 1 + 1e-12);
    }

    [Theory]
    [InlineData(4096, true)]
    [InlineData(3001, true)]
    [InlineData(4096, false)]
    public void RecoversASignalFromAFastTransform(int size, bool isCosine)
    {
        var planted = new Planted(2);
        int[] rows = [.. Enumerable.Range(0, size).Where(_ => planted.Random.Next(4) == 0)];
        var map = isCosine ? LinearOperator.SubsampledDct(size, rows) : LinearOperator.SubsampledHadamard(size, rows);
        var (x, b) = (planted.Outliers(size, 1, share: 0.02), new Matrix(rows.Length, 1));
        map.Apply(x.Values, b.Values);
        Assert.InRange(Error(BasisPursuit.Solve(map, b, Tight).X, x), 0, 1e-7);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(false, 1e-20)]
    public void ColumnsInMixedUnitsGiveTheOnlySolution(bool nonnegative, double spareColumn)
    {
        var gaussian = new Planted(3).Gaussian(14, 10);
        var a = Build(14, 10, (i, j) => gaussian[i, j] * (j == 9 ? spareColumn : Math.Pow(10, (j - 4) / 2.0)));
        var x = Build(10, 1, (i, _) => i == 9 ? 0 : 1 + i);
        var options = Tight with { Nonnegative = nonnegative, MaxIterations = 10_000 };
        var result = BasisPursuit.Solve(LinearOperator.Dense(a), Product(a, x), options);

        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(Error(result.X, x), 0, 1e-4);
        Assert.InRange(result.LowerBound!.Value / AbsoluteSum(x), 1 - 1e-4, 1 + 1e-9);

        var again = BasisPursuit.Solve(LinearOperator.Dense(a), Product(a, x), options with { WarmStart = result.WarmStart });
        Assert.InRange(Error(again.X, x), 0, 1e-4);
    }

    [Fact]
    public void SmallProblemsHaveTheirAnswersByHand()
    {
        var a = LinearOperator.Dense(Matrix.FromRowMajor([1, 0, 1, 0, 1, 1], 2, 3));
        var ones = Matrix.FromColumnMajor([1, 1], 2, 1);
        AssertSolution([0, 0, 1], BasisPursuit.Solve(a, ones, Tight));
        AssertSolution([1, 1, 0], BasisPursuit.Solve(a, ones, Tight with { Weights = new[] { 1.0, 1, 3 } }));
        AssertSolution([1, 1, 0], BasisPursuit.Solve(a, ones, Tight with { Weights = new[] { 0.0, 1, 3 } }));
        AssertSolution([0, 0, 0], BasisPursuit.Solve(a, new Matrix(2, 1), Tight));

        var path = BasisPursuit.SolveNoisePath(
            LinearOperator.Identity(2), Matrix.FromColumnMajor([3, 4], 2, 1), [6, Math.Sqrt(8), Math.Sqrt(2)], Tight).ToList();
        AssertSolution([0, 0], path[0]);
        AssertSolution([1, 2], path[1]);
        AssertSolution([2, 3], path[2]);
    }

    [Fact]
    public void ANegativeTargetOfNonnegativeColumnsIsInfeasible()
    {
        var a = LinearOperator.Dense(Matrix.FromRowMajor([1, 2], 1, 2));
        Assert.Equal(
            SolverStatus.Infeasible, BasisPursuit.Solve(a, Matrix.FromColumnMajor([-1], 1, 1), new() { Nonnegative = true }).Status);
    }

    private static void AssertSolution(double[] right, BasisPursuitResult result)
    {
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.All(right.Zip(result.X.Values.ToArray()), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
    }
}
