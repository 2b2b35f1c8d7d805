using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

/// <summary>Components by counts, against planted groups, exhaustive search and Gram-Schmidt on the scores.</summary>
public class SparseComponentsTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    [InlineData(3, 4)]
    [InlineData(4, 6)]
    [InlineData(5, 9)]
    public void OneComponentIsTheBestOfAllSupportsAndWithinItsBound(int seed, int count)
    {
        var covariance = SparsePca.Covariance(new Planted(seed).LowRank(40, 9, 5));
        var best = Enumerable.Range(0, 1 << 9).Where(mask => int.PopCount(mask) == count).Max(mask =>
            Norm.Spectral.Evaluate(Build(9, 9, (i, j) => ((mask >> i) & (mask >> j) & 1) * covariance[i, j]).Values, 9));
        var result = SparsePca.WithNonzeros(covariance, [count]);
        Assert.Equal(SolverStatus.Optimal, result.Status);
        Assert.Equal(best, result.ExplainedVariance[0], 1e-9 * best);
        Assert.InRange(-result.LowerBound!.Value, best * (1 - 1e-9), 1.2 * best);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-80)]
    public void PlantedGroupsAreFoundAmongHundredsOfVariables(double unit)
    {
        var planted = new Planted(6);
        var factors = planted.Gaussian(300, 3);
        int[][] groups = [[3, 50, 51, 120, 200, 250, 299], [7, 8, 90, 170, 280], [20, 140, 260]];
        double Signal(int row, int variable) =>
            Array.FindIndex(groups, group => group.Contains(variable)) is >= 0 and var k ? factors[row, k] : 0;
        var samples = Build(300, 300, (row, variable) => unit * ((2 * Signal(row, variable)) + planted.Gaussian()));
        var result = SparsePca.WithNonzeros(SparsePca.Covariance(samples), [7, 5, 3]);
        Assert.Equal(SolverStatus.Optimal, result.Status);
        for (var k = 0; k < groups.Length; k++)
            Assert.Equal(groups[k], Enumerable.Range(0, 300).Where(variable => result.Loadings[variable, k] != 0));
    }

    [Fact]
    public void TheVarianceIsWhatEachScoreAddsToTheEarlierOnes()
    {
        var samples = Map(new Planted(7).LowRank(60, 12, 8), value => value + 100);
        int[] counts = [7, 4, 4, 1];
        var result = SparsePca.WithNonzeros(SparsePca.Covariance(samples), counts);
        var scores = SparsePca.Scores(samples, result.Loadings);
        var centred = Build(60, 12, (row, k) => samples[row, k] - samples.Column(k).ToArray().Average());
        Assert.InRange(Error(scores, Product(centred, result.Loadings)), 0, 1e-12);
        var earlier = new List<Matrix>();
        for (var k = 0; k < counts.Length; k++)
        {
            var loadings = result.Loadings.Column(k).ToArray();
            Assert.Equal(counts[k], loadings.Count(value => value != 0));
            Assert.Equal(1, loadings.Sum(value => value * value), 1e-12);
            var added = earlier.Aggregate(
                Build(60, 1, (row, _) => scores[row, k]), (rest, unit) => Sum(rest, unit, -Product(unit.Transpose(), rest)[0, 0]));
            Assert.Equal(Length(added) * Length(added) / 59, result.ExplainedVariance[k], 1e-9);
            earlier.Add(Map(added, value => value / Length(added)));
        }
    }

    [Fact]
    public void CountsThatTheDataCannotUseAreNamed()
    {
        var diagonal = SparsePca.WithNonzeros(Build(4, 4, (i, j) => i == j ? i + 1 : 0), [2]);
        Assert.Contains("needs only 1 of its 2 variables", Assert.Single(diagonal.Warnings));
        var oneFactor = SparsePca.WithNonzeros(Build(4, 4, (_, _) => 1), [2, 2]);
        Assert.Contains("Component 2 adds no variance", Assert.Single(oneFactor.Warnings));
    }

    [Theory]
    [InlineData("Component 2 is to have 4 nonzeros", 1, 4)]
    [InlineData("Component 1 is to have 0 nonzeros", 0)]
    [InlineData("There are 4 counts", 1, 1, 1, 1)]
    [InlineData("There are 0 counts")]
    public void BadCountsAreRefused(string words, params int[] counts) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => SparsePca.WithNonzeros(new Matrix(3, 3), counts)).Message);
}
