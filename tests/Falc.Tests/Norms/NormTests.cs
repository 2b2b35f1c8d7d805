using Falc.Norms;
using Falc.Solver;
using static Falc.Tests.General.Naive;

namespace Falc.Tests.Norms;

public sealed class NormTests
{
    private static readonly Dictionary<string, INorm> All = new()
    {
        ["l1"] = Norm.L1,
        ["l2"] = Norm.L2,
        ["frobenius"] = Norm.Frobenius,
        ["linf"] = Norm.LInfinity,
        ["nuclear"] = Norm.Nuclear,
        ["spectral"] = Norm.Spectral,
        ["columns"] = Norm.ColumnGroups,
        ["rows"] = Norm.RowGroups,
    };

    public static TheoryData<string, int, int> Cases()
    {
        var cases = new TheoryData<string, int, int>();
        foreach (var name in All.Keys)
        {
            foreach (var (rows, columns) in new[] { (1, 1), (7, 1), (4, 9), (9, 5) })
                cases.Add(name, rows, columns);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void ProxMatchesANaiveTwinAndMoreausIdentity(string name, int rows, int columns)
    {
        var (norm, twin) = (All[name], Twin.Of(name, rows, columns));
        Assert.Equal(twin.Value, norm.Evaluate(twin.X, rows), 1e-11);
        foreach (var step in new[] { 0, 0.3, 1.5, 100 })
        {
            var z = new double[twin.X.Length];
            norm.Prox(twin.X, rows, step, z);
            AssertClose(twin.Prox(step), z);

            // The rest is the projection onto the dual ball: inside it, and aligned with the prox.
            var rest = Minus(twin.X, z);
            Assert.InRange(norm.EvaluateDual(rest, rows)!.Value, 0, step + 1e-10);
            Assert.Equal(step * norm.Evaluate(z, rows), Dot(rest, z), 1e-10);

            double[] aliased = [.. twin.X];
            norm.Prox(aliased, rows, step, aliased);
            Assert.Equal(z, aliased);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void ProxIsFreeOfScale(string name, int rows, int columns)
    {
        var (norm, twin) = (All[name], Twin.Of(name, rows, columns));
        foreach (var scale in new[] { 1e-200, 1e200 })
        {
            var x = Times(scale, twin.X);
            Assert.Equal(twin.Value, norm.Evaluate(x, rows) / scale, 1e-10);
            norm.Prox(x, rows, 0.3 * scale, x);
            AssertClose(twin.Prox(0.3), Times(1 / scale, x));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void ConstrainedShrinkageIsTheProxOrElseTheProjection(string name, int rows, int columns)
    {
        var twin = Twin.Of(name, rows, columns);
        using var workspace = new Workspace(1);
        var (step, z) = (0.02 * Length(twin.X) / twin.X.Length, new double[twin.X.Length]);
        foreach (var function in new[] { BuiltInNorm.Bind(All[name], workspace, rows, columns), new UserNorm(All[name], rows, columns) })
        {
            Assert.False(function.ConstrainedProx(twin.X, step, twin.Value, z).WasLimited);
            AssertClose(twin.Prox(step), z);

            // The prox at a longer step is the projection onto the ball that it lies on.
            var projection = twin.Prox(10 * step);
            var limit = All[name].Evaluate(projection, rows);
            Assert.Equal((limit, true), function.ConstrainedProx(twin.X, step, limit, z));
            AssertClose(projection, z, 1e-9);
        }
    }

    [Theory]
    [InlineData(NoiseNorm.L2, "l1")]
    [InlineData(NoiseNorm.L2, "columns")]
    [InlineData(NoiseNorm.LInfinity, "l1")]
    [InlineData(NoiseNorm.LInfinity, "rows")]
    public void NoisyNormMatchesAlternatingMinimization(NoiseNorm kind, string name)
    {
        const double Step = 0.3;
        using var workspace = new Workspace(1);
        var (x, radius) = (Gaussians(12, 3), kind == NoiseNorm.L2 ? 1 : 0.25);
        var ball = kind == NoiseNorm.L2 ? ConvexSet.L2Ball(radius) : ConvexSet.LInfinityBall(radius);
        var (outliers, noise) = (new double[12], new double[12]);
        for (var sweep = 0; sweep < 500; sweep++)
        {
            All[name].Prox(Minus(x, noise), 4, Step, outliers);
            ball.Project(Minus(x, outliers), noise);
        }

        var function = new NoisyNorm(BuiltInNorm.Bind(All[name], workspace, 4, 3), kind, radius, 12);
        Assert.Equal(All[name].Evaluate(outliers, 4), function.Prox(x, Step, x), 1e-9);
        AssertClose(Plus(outliers, noise), x, 1e-9);
        Assert.Equal(All[name].Evaluate(outliers, 4), function.Value(x), 1e-9);
        var inside = Times(0.5, noise);
        Assert.Equal(0, function.Prox(inside, Step, x));
        Assert.Equal(inside, x);
    }

    [Theory]
    [InlineData(false, -2.5, 7.75, 8)]
    [InlineData(true, 0, 6.5, 1)]
    public void WeightedL1ShrinksEachCellByItsWeight(bool nonnegative, double second, double value, double dual)
    {
        var function = new WeightedL1Norm([1, 0.5, 2], nonnegative);
        double[] x = [0.5, -3, 5.25];
        Assert.Equal(value, function.Prox(x, 1, x));
        Assert.Equal([0, second, 3.25], x);
        Assert.Equal(dual, function.Dual([1, -4, 1]));
        Assert.Null(new WeightedL1Norm([1, 0], nonnegative).Dual([1, 1]));
    }

    [Fact]
    public void BadArgumentsAreRefused()
    {
        Assert.Throws<ArgumentException>(() => Norm.Nuclear.Evaluate([1, 2, 3], 2));
        Assert.Throws<ArgumentException>(() => Norm.Spectral.Evaluate([1, double.NaN], 2));
        Assert.Throws<ArgumentException>(() => Norm.L1.Prox([1, 2], 2, 1, new double[3]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Norm.L1.Prox([1, 2], 2, -1, new double[2]));
    }

    /// <summary>A point, with its norm and its prox at any step worked out without the library.</summary>
    private sealed record Twin(double[] X, double Value, Func<double, double[]> Prox)
    {
        public static Twin Of(string name, int rows, int columns)
        {
            var (x, rank) = (Gaussians(rows * columns, rows + columns), Math.Min(rows, columns));
            var (u, v) = (Orthonormal(rows, rank, 1), Orthonormal(columns, rank, 2));
            double[] values = [.. x.Take(rank).Select(Math.Abs)];
            return name switch
            {
                "l1" => Grouped(x, cell => cell),
                "columns" => Grouped(x, cell => cell / rows),
                "rows" => Grouped(x, cell => cell % rows),
                "linf" => new(x, x.Max(Math.Abs), step => Minus(x, OntoL1Ball(x, step))),
                "nuclear" => new(Product(u, values, v), values.Sum(), step => Product(u, Soft(values, step), v)),
                "spectral" => new(Product(u, values, v), values.Max(), step => Product(u, Minus(values, OntoL1Ball(values, step)), v)),
                _ => Grouped(x, _ => 0),
            };
        }

        private static Twin Grouped(double[] x, Func<int, int> groupOf)
        {
            var lengths = x.Index().GroupBy(cell => groupOf(cell.Index), cell => cell.Item).Select(group => Length([.. group])).ToArray();
            return new(x, lengths.Sum(), step => [.. x.Select((value, cell) => value * Math.Max(0, 1 - (step / lengths[groupOf(cell)])))]);
        }
    }
}
