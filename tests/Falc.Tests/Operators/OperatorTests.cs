using System.Numerics;
using Falc.Operators;
using Falc.Solver;
using static Falc.LinearOperator;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.Operators;

public sealed class OperatorTests
{
    private static readonly Matrix A = Gaussian(5, 8, 1);
    private static readonly Matrix B = Gaussian(5, 8, 2);
    private static readonly Matrix C = Gaussian(3, 5, 3);
    private static readonly Matrix Kernel = Gaussian(3, 2, 8);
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
            Table(4, 7, (i, j) => Cosine(7, Picks[i], j))),
        ["hadamard"] = (
            SubsampledHadamard(8, Picks),
            Table(4, 8, (i, j) => Math.Pow(-1, BitOperations.PopCount((uint)(Picks[i] & j))) / Math.Sqrt(8))),
        ["difference"] = (Difference(5, 2, order: 3), Table(4, 10, (i, j) => i / 2 == j / 5 ? Tap([-1, 3, -3, 1], (j % 5) - (i % 2)) : 0)),
        ["gradient"] = (Gradient(3, 4), Steps(3, 4)),
        ["gradient of a row"] = (Gradient(1, 4), Steps(1, 4)),
        ["gradient of a column"] = (Gradient(4, 1), Steps(4, 1)),
        ["same convolution"] = (Convolution(Kernel, 4, 3), Convolved(4, 3, 4, 3, 1, 0)),
        ["full convolution"] = (Convolution(Kernel, 2, 3, ConvolutionSize.Full), Convolved(2, 3, 4, 4, 0, 0)),
        ["valid convolution"] = (Convolution(Kernel, 4, 3, ConvolutionSize.Valid), Convolved(4, 3, 2, 2, 2, 1)),
        ["2-D dct"] = (Dct2D(3, 4), Table(12, 12, (i, j) => Cosine(3, i % 3, j % 3) * Cosine(4, i / 3, j / 3))),
        ["fourier"] = Fourier(5, 4, [0, 7, 10, 13, 19, 2]),
        ["fourier of even sides"] = Fourier(6, 2, [3, 9, 1, 11]),
        ["fourier of a column"] = Fourier(7, 1, [0, 3, 6]),
        ["columnwise"] = (Columnwise(Dense(C), 2), Table(6, 10, (i, j) => i / 3 == j / 5 ? C[i % 3, j % 5] : 0)),
        ["columnwise functions"] = (Columnwise(Functions(C, C), 2), Table(6, 10, (i, j) => i / 3 == j / 5 ? C[i % 3, j % 5] : 0)),
        ["complex"] = (
            LinearOperator.Complex(Dense(A), Dense(B)),
            Table(10, 16, (i, j) => i / 5 == j / 8 ? A[i % 5, j % 8] : (i < 5 ? -1 : 1) * B[i % 5, j % 8])),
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

        using var workspace = new Workspace(1);
        AssertClose(twin.Values.ToArray(), ((Operator)map).Formed(workspace).Matrix.Values);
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
        Assert.Throws<ArgumentException>(() => Difference(3, order: 3));
        Assert.Throws<ArgumentException>(() => Convolution(Kernel, 2, 5, ConvolutionSize.Valid));
        Assert.ThrowsAny<ArgumentException>(() => SubsampledFourier(2, 2, [4]));
        Assert.Throws<InsufficientMemoryException>(() => Gradient(40_000, 40_000));
    }

    private static double Tap(double[] taps, int index) => taps.ElementAtOrDefault(index);

    private static double Cosine(int size, int frequency, int place) =>
        Math.Sqrt((frequency == 0 ? 1.0 : 2) / size) * Math.Cos(Math.PI * (place + 0.5) * frequency / size);

    private static Matrix Steps(int rows, int columns) => Table(2 * rows * columns, rows * columns, (i, j) =>
    {
        var (isAcross, pixel) = Math.DivRem(i, rows * columns);
        var (row, column) = ((pixel % rows) + 1 - isAcross, (pixel / rows) + isAcross);
        return row == rows || column == columns ? 0 : j == pixel ? -1 : j == row + (column * rows) ? 1 : 0;
    });

    private static Matrix Convolved(int rows, int columns, int height, int width, int top, int left) =>
        Table(height * width, rows * columns, (i, j) => ((i % height) + top - (j % rows), (i / height) + left - (j / rows)) switch
        {
            ( >= 0 and < 3, >= 0 and < 2) tap => Kernel[tap.Item1, tap.Item2],
            _ => 0,
        });

    private static (ILinearOperator Map, Matrix Twin) Fourier(int rows, int columns, int[] picks) => (
        SubsampledFourier(rows, columns, picks),
        Table(2 * picks.Length, rows * columns, (i, j) =>
        {
            var pick = picks[i % picks.Length];
            var turns = ((double)(pick % rows) * (j % rows) / rows) + ((double)(pick / rows * (j / rows)) / columns);
            return (i < picks.Length ? double.CosPi(2 * turns) : -double.SinPi(2 * turns)) / Math.Sqrt(rows * columns);
        }));

    private static ILinearOperator Functions(Matrix forward, Matrix back) => FromFunctions(
        forward.Rows,
        forward.Columns,
        (x, image) => Times(forward, x.ToArray()).CopyTo(image),
        (y, image) => Times(back.Transpose(), y.ToArray()).CopyTo(image));
}
