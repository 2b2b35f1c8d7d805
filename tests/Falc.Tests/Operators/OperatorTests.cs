using System.Numerics;
using static Falc.LinearOperator;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.Operators;

public sealed class OperatorTests
{
    private static readonly Matrix A = Gaussian(5, 8, 1);
    private static readonly Matrix B = Gaussian(5, 8, 2);
    private static readonly Matrix C = Gaussian(3, 5, 3);
    private static readonly int[] Picks = [6, 0, 6, 3];

    private static readonly Dictionary<string, (ILinearOperator Map, Matrix Twin)> All = new()
    {
        ["identity"] = (Identity(4), Table(4, 4, (i, j) => i == j ? 1 : 0)),
        ["dense"] = (Dense(A), A),
        ["sparse"] = (
            Sparse(new SparseMatrix(3, 2, new[] { 2, 0, 2 }, new[] { 1, 0, 0 }, new[] { 5.0, -1, 2 })),
            Matrix.FromRowMajor([-1, 0, 0, 0, 2, 5], 3, 2)),
        ["diagonal"] = (Diagonal([-1, 0, 1, 2]), Table(4, 4, (i, j) => i == j ? i - 1 : 0)),
        ["select"] = (Select(8, Picks), Table(4, 8, (i, j) => Picks[i] == j ? 1 : 0)),
        ["hankel"] = (Hankel(6, 2), Table(10, 6, (i, j) => (i % 2) + (i / 2) == j ? 1 : 0)),
        ["dct"] = (
            SubsampledDct(7, Picks),
            Table(4, 7, (i, j) => Math.Sqrt((Picks[i] == 0 ? 1 : 2) / 7.0) * Math.Cos(Math.PI * (j + 0.5) * Picks[i] / 7))),
        ["hadamard"] = (
            SubsampledHadamard(8, Picks),
            Table(4, 8, (i, j) => Math.Pow(-1, BitOperations.PopCount((uint)(Picks[i] & j))) / Math.Sqrt(8))),
        ["scale"] = (Scale(-3, Dense(A)), Table(5, 8, (i, j) => -3 * A[i, j])),
        ["sum"] = (Sum(Dense(A), Sum(Dense(B), Dense(B))), Table(5, 8, (i, j) => A[i, j] + (2 * B[i, j]))),
        ["stack"] = (Stack(Dense(A), Dense(B)), Table(10, 8, (i, j) => i < 5 ? A[i, j] : B[i - 5, j])),
        ["compose"] = (Compose(Dense(C), Dense(A)), Table(3, 8, (i, j) => Times(C, A.Column(j).ToArray())[i])),
        ["functions"] = (Functions(A, A), A),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnOperatorAndItsAdjointMatchADenseTwin(string name)
    {
        var (map, twin) = All[name];
        var (x, y) = (Gaussians(twin.Columns, 4), Gaussians(twin.Rows, 5));
        var (image, back) = (Times(double.NaN, y), Times(double.NaN, x));
        map.Apply(x, image);
        map.ApplyAdjoint(y, back);
        AssertClose(Times(twin, x), image);
        AssertClose(Times(twin.Transpose(), y), back);
        Assert.InRange(AdjointError(map), 0, 1e-14);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AnOperatorGivesTheOptimumOfItsDenseTwin(string name)
    {
        var (map, twin) = All[name];
        var (b, center) = (Times(twin, Gaussians(twin.Columns, 6)), Gaussians(twin.Columns, 7));
        Solution Solve(ILinearOperator a) => new Problem(a.Columns)
            .Minimize(Norm.L1, offset: center).Minimize(Norm.L2, 0.5, a).SubjectTo(a, b, ConvexSet.LInfinityBall(0.1))
            .Solve(new SolverOptions { Tolerance = 1e-9, Gap = 1e-7 });
        var (own, dense) = (Solve(map), Solve(Dense(twin)));
        Assert.Equal((SolverStatus.Optimal, SolverStatus.Optimal), (own.Status, dense.Status));
        Assert.Equal(dense.Objective, own.Objective, 1e-6 * dense.Objective);
    }

    [Fact]
    public void AWrongAdjointIsCaughtInsideACombination()
    {
        var wrong = Functions(A, B);
        Assert.True(AdjointError(wrong) > 0.1);
        var problem = new Problem(8).SubjectTo(ConvexSet.Nonnegative).SubjectTo(Compose(Dense(C), wrong), [1, 2, 3], ConvexSet.Zero);
        var message = Assert.Throws<ArgumentException>(() => problem.Solve()).Message;
        Assert.Contains("adjoint of the 5×8 operator in constraint 1 is wrong", message, StringComparison.Ordinal);
    }

    [Fact]
    public void MisfitsAreRefused()
    {
        var shared = new double[4];
        Assert.Throws<ArgumentException>(() => Sum(Dense(A), Dense(C)));
        Assert.Throws<ArgumentException>(() => Compose(Dense(A), Dense(C)));
        Assert.ThrowsAny<ArgumentException>(() => Select(3, [3]));
        Assert.Throws<ArgumentException>(() => Hankel(3, 4));
        Assert.Throws<ArgumentException>(() => SubsampledHadamard(6, [0]));
        Assert.Throws<ArgumentException>(() => Identity(4).Apply(shared, shared));
    }

    private static ILinearOperator Functions(Matrix forward, Matrix back) => FromFunctions(
        forward.Rows,
        forward.Columns,
        (x, image) => Times(forward, x.ToArray()).CopyTo(image),
        (y, image) => Times(back.Transpose(), y.ToArray()).CopyTo(image));
}
