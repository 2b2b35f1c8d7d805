using static Falc.Tests.General.Naive;

namespace Falc.Tests.Sets;

public sealed class SetTests
{
    private static readonly double[] Lower = [-1, 0, 0.5, double.NegativeInfinity, -2, 0, 0, -0.1, 1];
    private static readonly double[] Upper = [1, 0, 2, 0, double.PositiveInfinity, 1, 3, 0.1, 1];

    private static readonly Dictionary<string, IConvexSet> All = new()
    {
        ["zero"] = ConvexSet.Zero,
        ["nonnegative"] = ConvexSet.Nonnegative,
        ["soc"] = ConvexSet.SecondOrderCone,
        ["psd"] = ConvexSet.PositiveSemidefinite,
        ["l1"] = ConvexSet.L1Ball(2),
        ["l2"] = ConvexSet.L2Ball(2),
        ["linf"] = ConvexSet.LInfinityBall(0.5),
        ["box"] = ConvexSet.Box(Lower, Upper),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ProjectionIsNearestIdempotentAndSafeInPlace(string name)
    {
        var points = Enumerable.Range(1, 30).Select(seed => Times(0.1 * seed, Gaussians(9, seed))).ToArray();
        var inside = Array.ConvertAll(points, x => Project(name, x));
        foreach (var (x, nearest) in points.Zip(inside))
        {
            Assert.All(inside, other => Assert.True(Dot(Minus(x, nearest), Minus(other, nearest)) <= 1e-11));
            var between = Times(0.5, Plus(nearest, inside[0]));
            AssertClose(between, Project(name, between), 1e-13);
            All[name].Project(x, x);
            Assert.Equal(nearest, x);
        }
    }

    [Theory]
    [InlineData("nonnegative")]
    [InlineData("soc")]
    [InlineData("psd")]
    public void ASelfDualConeSplitsAPointByMoreausIdentityAtAnyScale(string name)
    {
        for (var seed = 1; seed <= 20; seed++)
        {
            var raw = Gaussian(3, 3, seed);
            var x = Plus(raw.Values.ToArray(), raw.Transpose().Values.ToArray());
            var (above, below) = (Project(name, x), Project(name, Times(-1, x)));
            AssertClose(x, Minus(above, below));
            Assert.Equal(0, Dot(above, below), 1e-11);
            AssertClose(above, Times(1e-200, Project(name, Times(1e200, x))));
            AssertClose(above, Times(1e200, Project(name, Times(1e-200, x))));
        }
    }

    [Fact]
    public void ProjectionsMatchNaiveTwins()
    {
        for (var seed = 1; seed <= 20; seed++)
        {
            var x = Times(0.1 * seed, Gaussians(9, seed));
            Assert.Equal(new double[9], Project("zero", x));
            Assert.Equal(x.Select(value => Math.Max(value, 0)), Project("nonnegative", x));
            Assert.Equal(x.Select(value => Math.Clamp(value, -0.5, 0.5)), Project("linf", x));
            Assert.Equal(x.Select((value, i) => Math.Min(Upper[i], Math.Max(Lower[i], value))), Project("box", x));
            AssertClose(OntoL1Ball(x, 2), Project("l1", x));
            AssertClose(Times(Math.Min(1, 2 / Length(x)), x), Project("l2", x));

            var axes = Orthonormal(3, 3, seed);
            var skewed = Plus(Product(axes, x[..3], axes), [0, 1, 0, -1, 0, 0, 0, 0, 0]);
            AssertClose(Product(axes, [.. x[..3].Select(value => Math.Max(value, 0))], axes), Project("psd", skewed));
        }

        AssertClose([3, 1.8, 2.4], Project("soc", [1, 3, 4]));
        Assert.Equal([6, 3, 4], Project("soc", [6, 3, 4]));
        Assert.Equal([0, 0, 0], Project("soc", [-6, 3, 4]));
        Assert.Equal([0], Project("soc", [-1]));
    }

    [Fact]
    public void ImpossibleSetsAreRefused()
    {
        Assert.Throws<ArgumentException>(() => ConvexSet.Box(1, 0));
        Assert.Throws<ArgumentException>(() => ConvexSet.Box(double.NaN, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => ConvexSet.L2Ball(-1));
        Assert.Throws<ArgumentException>(() => Project("psd", [1, 2, 3]));
        Assert.Throws<ArgumentException>(() => new Problem(4).SubjectTo(All["box"]));
    }

    private static double[] Project(string name, double[] x)
    {
        var nearest = new double[x.Length];
        Array.Fill(nearest, double.NaN);
        All[name].Project(x, nearest);
        return nearest;
    }
}
