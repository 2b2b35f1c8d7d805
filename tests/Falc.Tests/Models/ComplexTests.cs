using System.Numerics;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

public sealed class ComplexTests
{
    private readonly Planted _planted = new(1);

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, true)]
    public void SparseSignalsAreRecovered(int signals, bool joint)
    {
        var (a, x) = (Draw(50, 150), Table(150, signals, (i, _) => i % 15 == 0 ? Gaussian() : 0));
        var map = LinearOperator.Complex(LinearOperator.Dense(a.Real), LinearOperator.Dense(a.Imaginary));
        var result = BasisPursuit.SolveComplex(map, Times(a, x), new() { Tolerance = 1e-9, Gap = 1e-7, Joint = joint });
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.InRange(Distance(result.ComplexX!, x), 0, 1e-6);
        Assert.Throws<ArgumentException>(() => BasisPursuit.SolveComplex(map, Times(a, x), new() { Nonnegative = true }));
    }

    [Fact]
    public void ASplitFindsBothPartsAndUnitaryFactors()
    {
        var (low, spikes) = (Times(Draw(60, 3), Draw(3, 40)), Table(60, 40, (i, j) => ((7 * i) + (j * j)) % 31 == 0 ? 5 * Gaussian() : 0));
        var data = Table(60, 40, (i, j) => (i, j) == (1, 1) ? new Complex(0, double.NaN) : low[i, j] + spikes[i, j]);
        var result = ComplexLowRank.Split(data, new() { Tolerance = 1e-9, Gap = 1e-7 });

        Assert.Equal((SolverStatus.Optimal, 3), (result.Status, result.SingularValues.Count));
        Assert.InRange(Distance(result.LowRank, low), 0, 1e-6);
        Assert.Equal(spikes.Real.Values.Count(0.0), result.Sparse!.Real.Values.Count(0.0));
        AssertFactors(result);
    }

    [Fact]
    public void ACompletionHasFactorsAlsoWhereSingularValuesAreEqual()
    {
        int[] waves = [1, 4, 9];
        var low = Table(32, 32, (i, j) =>
            waves.Aggregate(Complex.Zero, (sum, k) => sum + Complex.FromPolarCoordinates(1, Math.Tau * k * (i + j) / 32)));
        var data = new ComplexMatrix(_planted.WithGaps(low.Real, 0.3), low.Imaginary);
        var result = ComplexLowRank.Complete(data, new() { Tolerance = 1e-9, Gap = 1e-7 });

        Assert.Equal(3 * 32, result.LowerBound!.Value, 1e-4);
        Assert.InRange(Distance(result.LowRank, low), 0, 1e-6);
        AssertFactors(result);
        Assert.Throws<ArgumentException>(() => ComplexLowRank.Complete(data, new() { ChooseNoise = true }));
    }

    [Fact]
    public void TheNormsMeetMoreausIdentity()
    {
        var (u, v) = (Draw(5, 1), Draw(1, 3));
        var pairs = Times(u, v).ToPairs();
        Assert.Equal(Length(u.ToPairs()) * Length(v.ToPairs()), Norm.ComplexNuclear.Evaluate(pairs.Values, 5), 1e-10);
        Assert.Equal(AbsoluteSum(Times(u, v).Moduli()), Norm.ComplexL1.Evaluate(pairs.Values, 5), 1e-10);
        foreach (var norm in new[] { Norm.ComplexL1, Norm.ComplexNuclear })
        {
            var (x, prox) = (Draw(5, 3).ToPairs(), new Matrix(5, 6));
            norm.Prox(x.Values, 5, 1.5, prox.Values);
            var rest = Sum(x, prox, -1);
            Assert.Equal(1.5, norm.EvaluateDual(rest.Values, 5)!.Value, 1e-9);
            Assert.Equal(1.5 * norm.Evaluate(prox.Values, 5), General.Naive.Dot(rest.Values.ToArray(), prox.Values.ToArray()), 1e-9);
        }
    }

    private static void AssertFactors(ComplexLowRankResult result)
    {
        var rank = result.SingularValues.Count;
        ComplexMatrix Adjoint(ComplexMatrix a) => Table(rank, a.Real.Rows, (k, i) => Complex.Conjugate(a[i, k]));
        var scaled = Table(result.U.Real.Rows, rank, (i, k) => result.SingularValues[k] * result.U[i, k]);
        Assert.InRange(Distance(Times(scaled, Adjoint(result.V)), result.LowRank), 0, 1e-7);
        Assert.InRange(Distance(Times(Adjoint(result.U), result.U), Table(rank, rank, (i, j) => i == j ? 1 : 0)), 0, 1e-7);
    }

    private static ComplexMatrix Table(int rows, int columns, Func<int, int, Complex> cell)
    {
        Complex[] cells = [.. Enumerable.Range(0, rows * columns).Select(k => cell(k % rows, k / rows))];
        return new(
            Build(rows, columns, (i, j) => cells[i + (j * rows)].Real), Build(rows, columns, (i, j) => cells[i + (j * rows)].Imaginary));
    }

    private static ComplexMatrix Times(ComplexMatrix a, ComplexMatrix b) => new(
        Sum(Product(a.Real, b.Real), Product(a.Imaginary, b.Imaginary), -1),
            Sum(Product(a.Real, b.Imaginary), Product(a.Imaginary, b.Real)));

    private static double Distance(ComplexMatrix found, ComplexMatrix right) => Error(found.ToPairs(), right.ToPairs());

    private Complex Gaussian() => new(_planted.Gaussian(), _planted.Gaussian());

    private ComplexMatrix Draw(int rows, int columns) => Table(rows, columns, (_, _) => Gaussian());
}
