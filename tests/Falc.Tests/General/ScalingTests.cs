using static Falc.LinearOperator;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.General;

/// <summary>Problems that invite a wrong guess of scale. Each optimum is planted through its optimality conditions.</summary>
public sealed class ScalingTests
{
    // Minimize ⟨Cost, x⟩ subject to G x ≥ H. The first six rows are tight at Best, with multipliers of 1.
    private static readonly Matrix G = Gaussian(15, 6, 1);
    private static readonly double[] Best = Gaussians(6, 2);
    private static readonly double[] H = [.. Times(G, Best).Select((value, row) => row < 6 ? value : value - 1)];
    private static readonly double[] Cost = Times(G.Transpose(), [.. H.Select((_, row) => row < 6 ? 1.0 : 0)]);
    private static readonly double Optimum = Dot(Cost, Best);

    // Minimize ⟨Price, x⟩ subject to A x = B and x ≥ 0. The last three cells of Vertex are the basis.
    private static readonly Matrix A = Gaussian(3, 7, 3);
    private static readonly double[] Vertex = [0, 0, 0, 0, 1, 2, 3];
    private static readonly double[] B = Times(A, Vertex);
    private static readonly double[] Price = Plus(Times(A.Transpose(), [1, -1, 0.5]), [1, 0.5, 2, 1, 0, 0, 0]);

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1e8, 1e-8, 1)]
    [InlineData(1e-8, 1, 1e8)]
    [InlineData(1e150, 1, 1e-150)]
    [InlineData(1e-150, 1e150, 1e150)]
    public void UnitsDoNotMatter(double size, double weight, double gain)
    {
        var problem = new Problem(6).MinimizeLinear(Times(weight, Cost))
            .SubjectTo(Scale(gain, Dense(G)), Times(size * gain, H), ConvexSet.Nonnegative);
        AssertOptimum(size * weight * Optimum, problem.Solve());
        AssertOptimum(size * weight * Optimum, problem.Solve(Schedule(paper: true)));
    }

    [Theory]
    [InlineData(1e6, false)]
    [InlineData(1e12, false)]
    [InlineData(1e12, true)]
    public void AFarBoundChangesNothing(double far, bool paper)
    {
        var withRow = Stack(Dense(G), Select(6, [0]));
        var oneFarRow = new Problem(6).MinimizeLinear(Cost).SubjectTo(withRow, [.. H, -far], ConvexSet.Nonnegative);
        AssertOptimum(Optimum, oneFarRow.Solve(Schedule(paper)));
        AssertOptimum(Optimum, Inequalities().SubjectTo(ConvexSet.L2Ball(far)).Solve(Schedule(paper)));
        AssertOptimum(Optimum, Inequalities().SubjectTo(ConvexSet.Box(-far, far)).Solve(Schedule(paper)));
        double[] floor = [.. Best.Select(_ => -far)];
        AssertOptimum(Optimum, Inequalities().SubjectTo(null, floor, ConvexSet.Nonnegative).Solve(Schedule(paper)));

        // Here the origin is feasible, so only the bounds tell how large X is.
        var inBox = new Problem(3).MinimizeLinear([-1, -1, 0]).SubjectTo(ConvexSet.Box([0], [1, 2, far]))
            .SubjectTo(Dense(Matrix.FromRowMajor([-1, -2, 0, 0, 0, -1], 2, 3)), [-3, -far], ConvexSet.Nonnegative);
        AssertOptimum(-2, inBox.Solve(Schedule(paper)));
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-8)]
    [InlineData(1e8)]
    public void ACellInOtherUnitsIsFoundWithItsDualsAndWarmStart(double unit)
    {
        double[] units = [1, 1, 1, 1, unit, 1, 1];
        var (a, price) = (Table(3, 7, (i, j) => A[i, j] * units[j]), Price.Select((value, j) => value * units[j]).ToArray());
        var problem = new Problem(7).MinimizeLinear(price).SubjectTo(Dense(a), B, ConvexSet.Zero).SubjectTo(ConvexSet.Nonnegative);
        var solution = problem.Solve();
        AssertOptimum(Dot(Price, Vertex), solution);
        AssertClose(Vertex, [.. units.Select((factor, j) => factor * solution.X[j, 0])], 1e-4);
        AssertClose([-1, 1, -0.5], solution.ConstraintDuals[0], 1e-4);
        AssertClose([-1, -0.5, -2, -1, 0, 0, 0], [.. solution.ConstraintDuals[1].Select((dual, j) => dual / units[j])], 1e-4);
        Assert.InRange(problem.Solve(new SolverOptions { WarmStart = solution.WarmStart }).Iterations, 1, solution.Iterations / 3);
    }

    [Fact]
    public void SparseColumnsInManyUnitsAreEvenedOut()
    {
        var g = Table(15, 6, (i, j) => (i + j) % 3 == 1 ? 0 : G[i, j] * Math.Pow(100, j - 3));
        double[] best = [.. Best.Select((value, j) => value / Math.Pow(100, j - 3))];
        double[] h = [.. Times(g, best).Select((value, row) => row < 6 ? value : value - 1)];
        var cost = Times(g.Transpose(), [.. h.Select((_, row) => row < 6 ? 1.0 : 0)]);
        AssertOptimum(Dot(cost, best), new Problem(6).MinimizeLinear(cost).SubjectTo(Dense(g), h, ConvexSet.Nonnegative).Solve());
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e8)]
    public void WeightsFarApartKeepTheLightTermExact(double heavy)
    {
        var penalized = new Problem(7).MinimizeLinear(Price).Minimize(Norm.L1, heavy, Dense(A), B).SubjectTo(ConvexSet.Nonnegative);
        AssertOptimum(Dot(Price, Vertex), penalized.Solve());

        var dear = new Problem(7).MinimizeLinear([heavy, .. Price[1..]]).SubjectTo(Dense(A), B, ConvexSet.Zero);
        AssertOptimum(Dot(Price, Vertex), dear.SubjectTo(ConvexSet.Nonnegative).Solve());

        var shortest = Times(A.Transpose(), [1, 2, 3]);
        var curved = new Problem(7).MinimizeQuadratic(1).Minimize(Norm.L1, heavy, Dense(A), Times(A, shortest));
        AssertOptimum(Dot(shortest, shortest) / 2, curved.Solve());
    }

    [Theory]
    [InlineData(1e150)]
    [InlineData(1e-150)]
    public void AZeroOperatorSetsNoScale(double size)
    {
        var zero = Dense(new Matrix(2, 6));
        var problem = Inequalities().Minimize(Norm.L2, 1 / size, zero, [3 * size, 4 * size]);
        AssertOptimum(Optimum + 5, problem.SubjectTo(zero, [-size, 0], ConvexSet.Nonnegative).Solve());

        var zeroRow = Dense(Matrix.FromRowMajor([size, size, 0, 0], 2, 2));
        Assert.Equal(SolverStatus.Infeasible, new Problem(2).SubjectTo(zeroRow, [size, size], ConvexSet.Zero).Solve().Status);
    }

    [Fact]
    public void AHugeTargetDoesNotExcuseSmallConstraints()
    {
        var problem = new Problem(6).Minimize(Norm.L1, offset: Times(1e12, Best)).SubjectTo(Dense(G), H, ConvexSet.Zero);
        Assert.Equal(SolverStatus.Infeasible, problem.Solve().Status);
    }

    [Fact]
    public void NearlyParallelRowsAreSolved()
    {
        var rows = Dense(Matrix.FromRowMajor([1, 0, 1, 0.01], 2, 2));
        AssertOptimum(100, new Problem(2).Minimize(Norm.L1).SubjectTo(rows, [0, 1], ConvexSet.Zero).Solve());
    }

    [Fact]
    public void RedundantRowsAndAnEmptyInteriorAreSolved()
    {
        Problem Priced() => new Problem(7).MinimizeLinear(Price).SubjectTo(ConvexSet.Nonnegative);
        AssertOptimum(Dot(Price, Vertex), Priced().SubjectTo(Stack(Dense(A), Dense(A)), [.. B, .. B], ConvexSet.Zero).Solve());
        var sandwiched = Priced().SubjectTo(Dense(A), B, ConvexSet.Nonnegative).SubjectTo(Dense(A), B, ConvexSet.Box(-1e300, 0));
        AssertOptimum(Dot(Price, Vertex), sandwiched.Solve());
    }

    [Fact]
    public void ANegativeMultipleOfTheIdentityHasAProvenBound()
    {
        var solution = new Problem(2).Minimize(Norm.L1, 1, Scale(-3, Identity(2))).SubjectTo(null, [2, -1], ConvexSet.Box(0, 0.5)).Solve();
        AssertOptimum(7.5, solution);
        Assert.Equal(7.5, solution.LowerBound!.Value, 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnOptimumOfZeroOrNoObjectiveIsSolved(bool paper)
    {
        var fit = new Problem(6).Minimize(Norm.L2, 1, Dense(G), Times(G, Best)).Solve(Schedule(paper));
        var feasible = new Problem(7).SubjectTo(Dense(A), B, ConvexSet.Zero).Solve(Schedule(paper));
        Assert.Equal(SolverStatus.Optimal, fit.Status);
        AssertClose(Best, fit.X.Values, 1e-8);
        AssertOptimum(0, feasible);
        AssertClose(B, Times(A, feasible.X.Values.ToArray()), 1e-6);
        AssertOptimum(0, new Problem(3).Solve(Schedule(paper)));
    }

    private static Problem Inequalities() => new Problem(6).MinimizeLinear(Cost).SubjectTo(Dense(G), H, ConvexSet.Nonnegative);
}
