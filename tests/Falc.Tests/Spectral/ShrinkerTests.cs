using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;
using Falc.Tests.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Spectral;

/// <summary>The fast routes against gesdd and against planted spectra.</summary>
public class ShrinkerTests
{
    private const int Short = 90, Long = 140;

    private static readonly Dictionary<string, double[]> Spectra = new()
    {
        ["clustered"] = [.. Enumerable.Range(0, 20).Select(k => 5 + (1e-9 * k)), 0.2, 0.1],
        ["repeated"] = [3, 3, 3, 3, 2, 2, 2, 2, 2, 0.3, 0.3, 0.3],
        ["spread"] = [.. Enumerable.Range(0, 16).Select(k => Math.Pow(10, 4.2 - (k / 2.0)))],
        ["tied with the threshold"] = [4, 1 + 1e-7, 1, 1 - 1e-7],
        ["all below"] = [0.5, 0.4],
        ["with a floor"] = [9, 8, 7, .. Enumerable.Repeat(0.3, Short - 3)],
    };

    public static IEnumerable<object[]> Cases => Spectra.Keys.SelectMany(name => new object[][] { [name, false], [name, true] });

    [Theory]
    [MemberData(nameof(Cases))]
    public void EachRouteGivesTheShrunkSpectrum(string spectrum, bool blasOnly)
    {
        var a = new Planted(1).WithSpectrum(Short, Long, Spectra[spectrum]);
        var right = new Planted(1).WithSpectrum(Short, Long, [.. Spectra[spectrum].Select(value => Math.Max(0, value - 1))]);
        using var workspace = new Workspace(2, blasOnly) { Accuracy = 1e-10 };
        var (shrinker, factors) = (new Shrinker(workspace, Short, Long), new Factors(workspace, Short, Long));
        var source = new PanelSource(a.View);

        for (var sweep = 0; sweep < 5; sweep++)
            Assert.True(shrinker.Partial.TryShrink(source, 1, Short, factors));
        AssertShrunk(right, factors, 1e-11 * Length(a));
        Assert.True(shrinker.TryGram(source, 1, factors));
        AssertShrunk(right, factors, 1e-10 * Length(a));
        shrinker.ByFullSvd(source, 1, factors);
        AssertShrunk(right, factors, 1e-13 * Length(a));
    }

    [Fact]
    public void ThePartialRouteFollowsSuddenJumpsInRank()
    {
        using var workspace = new Workspace(1);
        var (partial, factors) = (new PartialSvd(workspace, Short, Long), new Factors(workspace, Short, Long));
        foreach (var rank in new[] { 2, 45, 3, 0, Short, 1 })
        {
            double[] values = [.. Enumerable.Range(0, rank).Select(k => 2.0 + k)];
            Assert.True(partial.TryShrink(new PanelSource(new Planted(rank).WithSpectrum(Short, Long, values).View), 1, Short, factors));
            AssertShrunk(new Planted(rank).WithSpectrum(Short, Long, [.. values.Select(value => value - 1)]), factors, 1e-8);
        }
    }

    [Fact]
    public void AValueThatTheBlockCannotSeeIsCaughtByTheBoundAndFoundByAnExactStep()
    {
        const int Side = 300;
        using var workspace = new Workspace(1) { Accuracy = 1e-10 };
        var (shrinker, factors) = (new Shrinker(workspace, Side, Side), new Factors(workspace, Side, Side));
        var a = Build(Side, Side, (i, j) => i != j ? 0 : i < 2 ? 5 : i < 20 ? 0.5 : 0);
        shrinker.Shrink(new PanelSource(a.View), 1, factors);
        a[Side - 1, Side - 1] = 9;
        shrinker.Partial.Seed(Build(8, Side, (i, j) => i == j ? 1 : 0).View);
        shrinker.Shrink(new PanelSource(a.View), 1, factors);
        Assert.Equal((SvdRoute.Partial, 2), (shrinker.Route, factors.Rank));

        var gram = new Matrix(Side, Side);
        new PanelSource(a.View).Gram(workspace.Context, gram.View);
        Assert.False(SpectralBound.Holds(workspace, gram.View, Side, 1.01 * shrinker.Partial.Largest));

        shrinker.RequireExact();
        shrinker.Shrink(new PanelSource(a.View), 1, factors);
        Assert.Equal(3, factors.Rank);
        Assert.Equal(8, factors.Values[0], 1e-10);
    }

    [Fact]
    public void TheGramRouteDeclinesAThresholdLostInItsRounding()
    {
        var a = new Planted(2).WithSpectrum(10, 500, [1, 1e-9]);
        using var workspace = new Workspace(1) { Accuracy = 1e-8 };
        var (shrinker, factors) = (new Shrinker(workspace, 10, 500), new Factors(workspace, 10, 500));
        shrinker.RequireExact();
        shrinker.Shrink(new PanelSource(a.View), 1e-10, factors);

        Assert.Equal((SvdRoute.Full, 2), (shrinker.Route, factors.Rank));
        Assert.Equal(9e-10, factors.Values[1], 1e-15);
    }

    [Theory]
    [InlineData(0, 0, 0.3)]
    [InlineData(0, 3, 0.3)]
    [InlineData(0, 3, 0.01)]
    [InlineData(1000, 0, 0.3)]
    [InlineData(1000, 0, 0.01)]
    public void ASparseNormIsBoundedTightlyWhateverVectorsAreGiven(int largestGram, int given, double share)
    {
        var planted = new Planted(3);
        var a = planted.Outliers(Short, Long, share);
        int[] cells = [.. Enumerable.Range(0, Short * Long).Where(cell => a.Values[cell] != 0)];
        var (rows, columns) = (Array.ConvertAll(cells, cell => cell % Short), Array.ConvertAll(cells, cell => cell / Short));
        using var workspace = new Workspace(1);
        var source = new SparseSource(workspace, new(Long, Short, columns, rows));
        var svd = FullSvd.Of(workspace, a.View);

        // The given vectors leave out the leading one, as a partial SVD that missed it would.
        var leading = Build(given, Short, (k, i) => svd.U[i, k + 1]);
        var bound = new SparseSpectralBound(workspace, Short, Long, largestGram)
            .Of(source.Set(Array.ConvertAll(cells, cell => a.Values[cell])), leading.View, 1.001 * svd.Values[0]);
        Assert.InRange(bound / svd.Values[0], 1, 1.001);
    }

    private static void AssertShrunk(Matrix right, Factors factors, double tolerance)
    {
        var found = new Matrix(Short, Long);
        factors.Expand(found.View);
        Assert.InRange(Length(Sum(found, right, -1)), 0, tolerance);
        Assert.Equal(Nuclear(right), factors.NuclearNorm, 10 * tolerance);
    }
}
