namespace Falc.IO.Tests;

public class ResultFolderTests : FileTest
{
    private string Output => PathOf("out");

    [Theory]
    [InlineData(MatrixFormat.Csv)]
    [InlineData(MatrixFormat.Npy)]
    [InlineData(MatrixFormat.Mat)]
    [InlineData(MatrixFormat.Mtx)]
    public void ResultsAppearAtTheCommitAndReadBackWithLabels(MatrixFormat format)
    {
        var data = new MatrixData(Parse("1 2; 3 4")) { RowLabels = ["7", "two\nlines"], ColumnLabels = ["=a", ""] };
        using (var folder = ResultFolder.Prepare(Output, force: false))
        {
            folder.Add("low-rank", data, format);
            folder.Add("u", data.ForRows(new Matrix(2, 0)), format);
            Assert.False(Path.Exists(Output));
            folder.Commit();
        }

        var (saved, read) = (ResultFolder.Open(Output), ResultFolder.Open(Output).Read("low-rank"));
        Assert.Equal(("1 2; 3 4", "7|two\nlines", "=a|"), (Show(read), Show(read.RowLabels), Show(read.ColumnLabels)));
        Assert.Equal((0, "7|two\nlines", false), (saved.Read("u").Columns, Show(saved.Read("u").RowLabels), saved.Has("v")));
        Assert.Equal("out", Listing(Folder));
    }

    [Fact]
    public void EarlierResultsNeedForceAndUsersFilesSurviveIt()
    {
        Directory.CreateDirectory(Output);
        Publish("old", "a.txt", "frames/1.png");
        File.WriteAllText(PathOf("out/b.txt"), "mine");
        File.WriteAllText(PathOf("out/frames/plot.png"), "mine");
        AssertUnusable(Output, force: false, "--force");

        Publish("new", "b.txt");
        Assert.Equal(".falc-files b.txt b.txt.kept frames", Listing(Output));
        Assert.Equal(("new", "mine"), (File.ReadAllText(PathOf("out/b.txt")), File.ReadAllText(PathOf("out/b.txt.kept"))));
        Assert.Equal(("plot.png", "out"), (Listing(PathOf("out/frames")), Listing(Folder)));
    }

    [Fact]
    public void UnusablePathsAreRefusedAndLeaveNothing()
    {
        var input = Save("1\n");
        AssertUnusable(input, force: true, "is a file");
        AssertUnusable(PathOf("in.csv/out"), force: true, "cannot take the results");
        Directory.CreateDirectory(PathOf("out/thesis"));
        AssertUnusable(Output, force: true, "not Falc's results");
        Assert.Equal(("in.csv out", "thesis"), (Listing(Folder), Listing(Output)));
    }

    [Fact]
    public void InputsAreNeverReplaced()
    {
        Publish("1", "x.mat");
        AssertUnusable(Output, force: true, "input", PathOf("out/x.mat:X"));
        AssertUnusable(Output + "/", force: true, "input", Output);
        if (OperatingSystem.IsWindows())
            return;
        AssertUnusable(Output, force: true, "input", File.CreateSymbolicLink(PathOf("link.mat"), "out/x.mat").FullName);
        AssertUnusable(Directory.CreateSymbolicLink(PathOf("link"), "out").FullName, force: true, "input", PathOf("out/x.mat"));
    }

    [Fact]
    public void AFailedRunLeavesEarlierResultsAndNoNewFolders()
    {
        Publish("old", "a.txt");
        foreach (var path in new[] { Output, PathOf("deep/er/out") })
        {
            using var folder = ResultFolder.Prepare(path, force: true);
            Assert.Throws<IOException>(() => folder.Add("a.txt", _ => throw new IOException("No space left on device")));
        }

        Assert.Equal(("out", "old"), (Listing(Folder), File.ReadAllText(PathOf("out/a.txt"))));
    }

    [Fact]
    public void AFailedWriteNamesTheFinalPath()
    {
        var folder = ResultFolder.Prepare(Output, force: false);
        var staged = folder.StagedPath("mask.mkv");
        File.WriteAllText(staged, "");
        folder.Dispose();
        var shown = Path.Join(Output, "mask.mkv");
        Assert.Equal($"{shown} cannot be written: Disk full.", folder.Explain(new IOException($"Disk full : '{staged}'"))?.Message);
        Assert.Equal(
            $"{shown} could not be written: closing {shown}.",
            folder.Explain(new IOException($"mask.mkv could not be written: closing {staged}."))?.Message);
        Assert.Null(folder.Explain(new IOException("in.csv: there is no such file.")));
    }

    [Fact]
    public void TwoRunsCannotShareAFolder()
    {
        using var first = ResultFolder.Prepare(Output, force: false);
        AssertUnusable(Output, force: true, "another run");
        first.Commit();
    }

    [Fact]
    public void FilesThatAppearDuringTheSolveAreNotOverwritten()
    {
        using var folder = ResultFolder.Prepare(Output, force: false);
        Directory.CreateDirectory(Output);
        Save("mine", "out/notes.txt");
        folder.Add("x", new MatrixData(Parse("1")), MatrixFormat.Csv);
        folder.Commit();
        Assert.Equal(".falc-files notes.txt x.csv", Listing(Output));
    }

    [Fact]
    public void AKillBetweenTheRenamesIsRepaired()
    {
        Publish("5", "x.csv");
        Directory.Move(Output, PathOf(".out.falc-old"));
        Directory.CreateDirectory(PathOf(".out.falc-new"));
        Save("half", ".out.falc-new/x.csv");
        Save("", ".out.falc-lock");
        Assert.Equal("5", Show(ResultFolder.Open(Output).Read("x")));
        AssertUnusable(Output, force: false, "--force");
        Assert.Equal(("out", "5"), (Listing(Folder), File.ReadAllText(PathOf("out/x.csv"))));
    }

    [Fact]
    public void AKillWhileFilesMoveOneByOneIsFinished()
    {
        Publish("new", "b.txt");
        Directory.Move(Output, PathOf("ready"));
        Publish("old", "a.txt", "b.txt");
        Directory.Move(PathOf("ready"), PathOf("out/.falc-ready"));
        AssertUnusable(Output, force: false, "--force");
        Assert.Equal((".falc-files b.txt", "new"), (Listing(Output), File.ReadAllText(PathOf("out/b.txt"))));
    }

    [Fact]
    public void ARunCanResumeIntoItsOwnFolder()
    {
        Publish("5", "x.csv");
        using var folder = ResultFolder.Prepare(Output, force: true);
        folder.Add("x", ResultFolder.Open(Output).Read("x"), MatrixFormat.Npy);
        Assert.Throws<ArgumentException>(() => folder.StagedPath("../x"));
        folder.Commit();
        Assert.Equal((".falc-files x.npy", "5"), (Listing(Output), Show(ResultFolder.Open(Output).Read("x"))));
    }

    private static string Listing(string folder) =>
        string.Join(' ', Directory.GetFileSystemEntries(folder).Select(Path.GetFileName).Order(StringComparer.Ordinal));

    private static void AssertUnusable(string path, bool force, string words, params string[] inputs) =>
        Assert.Contains(words, Assert.Throws<IOException>(() => ResultFolder.Prepare(path, force, inputs)).Message);

    private void Publish(string content, params string[] files)
    {
        using var folder = ResultFolder.Prepare(Output, force: true);
        foreach (var file in files)
            File.WriteAllText(folder.StagedPath(file), content);
        folder.Commit();
    }
}
