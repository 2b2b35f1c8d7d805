using Falc.IO.Media;

namespace Falc.Cli.Tests;

/// <summary>complete, bp, realize, sparse-pca and solve, against planted answers.</summary>
public class ModelCommandTests : SolvingTest
{
    [Fact]
    public void GapsAreFilledWithTheWholeNumbers()
    {
        Solve("complete samples/gaps.csv");
        Assert.Equal(2, Figure("rank"));
        Assert.All(Values("completed").Values.ToArray(), value => Assert.Equal(Math.Round(value), value, 0.01));
    }

    [Fact]
    public void CellsOfACoordinateFileArePredicted()
    {
        Assert.Empty(Solve("generate complete --rows 60 --rank 2 --observed 0.5 -o ~/planted --quiet").Output);
        Save("wanted.csv", "row,column\n3,7\n60,1\n");
        Solve("complete ~/planted/data.mtx --predict ~/wanted.csv");
        var (left, right) = (Values("left", "planted"), Values("right", "planted"));
        double Planted(int row, int column) => (left[row, 0] * right[column, 0]) + (left[row, 1] * right[column, 1]);
        var predicted = IO.MatrixFile.Read(Path.Join(Results, "predictions.csv"), new() { LabelColumns = 2 }).ToDense();
        AssertClose(Matrix.FromColumnMajor([Planted(2, 6), Planted(59, 0)], 2, 1), predicted, 1e-3);
    }

    [Fact]
    public void RatingsArePredictedByLabel()
    {
        Save("wanted.csv", "user,item\nu001,film-01\nstranger,film-01\n");
        Solve("complete samples/ratings.csv --noise auto --predict ~/wanted.csv");

        // The planted noise and the rounding to whole stars leave 0.42, and the planted tastes vary by 0.9.
        Assert.InRange(Figure("heldOutError"), 0.35, 0.7);
        Assert.Equal(["row", "u001", "stranger"], Table("predictions.csv").Select(row => row[0]));
        Assert.Contains("1 of the wanted cells", Warnings());
    }

    [Fact]
    public void ScratchesAreFilledAndOtherPixelsKept()
    {
        Solve("complete samples/scratched.png --mask samples/scratches.png");
        AssertClose(Pictures.Wall(), Clip.Read(Path.Join(Results, "completed.png"), new FrameSelection(), copies: 1).Data, 3);
        Solve("complete samples/scratched.png --mask samples/scratches.png --tol 1e-7 --force");
        Assert.InRange(Figure("residual"), 0, 1e-7);
    }

    [Theory]
    [InlineData("bp samples/bp-a.csv samples/bp-b.csv", 100)]
    [InlineData("solve samples/dct.json", 256)]
    public void TheSparseSignalIsRecovered(string line, int length)
    {
        Solve(line);
        var planted = new Matrix(length, 1) { [7, 0] = 3, [30, 0] = -2, [58, 0] = 1.5, [91, 0] = 4 };
        AssertClose(planted, Values("x"), 1e-3);
    }

    [Fact]
    public void WeightsAndSignsChooseAmongSolutions()
    {
        Save("a.csv", "1,0,-4,2\n0,1,0,0\n");
        Save("b.csv", "4\n1\n");
        Save("weights.csv", "1\n1\n9\n9\n");
        foreach (var (options, x) in new (string, double[])[]
            { ("", [0, 1, -1, 0]), ("--nonnegative", [0, 1, 0, 2]), ("--weights ~/weights.csv", [4, 1, 0, 0]) })
        {
            Solve($"bp ~/a.csv ~/b.csv --force {options}");
            AssertClose(Matrix.Wrap(x, 4, 1), Values("x"), 0.01);
        }
    }

    [Fact]
    public void TheRealizedSystemHasThePlantedPoles()
    {
        Solve("realize samples/impulse.csv --noise 0.01");
        var a = Values("a");
        Assert.Equal((3, 3, 79), (Figure("rank"), a.Rows, Values("response").Rows));
        Assert.Equal((1.8 * Math.Cos(0.6)) + 0.7, a[0, 0] + a[1, 1] + a[2, 2], 0.03);
        Assert.InRange(Figure("fitError"), 0, 0.0101);
    }

    [Fact]
    public void SparseComponentsAreThePlantedGroups()
    {
        Solve("sparse-pca samples/survey.csv --samples --sparsity 0.15 --trace 0.25");
        var loadings = Data("loadings");
        IEnumerable<string> Support(int component) => loadings.RowLabels!.Where((_, row) => loadings.Dense![row, component] != 0);
        Assert.Equal(2, loadings.Columns);
        Assert.Equal(["price", "value", "fees"], Support(0));
        Assert.Equal(["speed", "uptime", "latency"], Support(1));
    }

    [Fact]
    public void ProblemFilesGiveTheirKnownAnswers()
    {
        Solve("solve samples/problem.json");
        AssertClose(Matrix.FromColumnMajor([0.7, 0.3, 0, 0], 4, 1), Values("x"), 1e-3);
        Solve("solve samples/conic.json --force");
        AssertClose(Matrix.FromColumnMajor([0.5, 0.5, 0, 0.5, 0.5, 0, 0, 0, 1], 3, 3), Values("x"), 1e-3);
    }

    [Fact]
    public void TheSeedSettlesAGeneratedInstance()
    {
        foreach (var (folder, seed) in new[] { ("first", 1), ("again", 1), ("other", 2) })
            Solve($"generate bp --rows 40 --seed {seed} -o ~/{folder}");
        Assert.Equal(Values("b", "first").Values, Values("b", "again").Values);
        Assert.NotEqual(Values("b", "first")[0, 0], Values("b", "other")[0, 0]);
        Solve("bp ~/first/a.npy ~/first/b.npy");
        AssertClose(Values("x", "first"), Values("x"), 1e-3);
    }
}
