namespace Falc.Cli.Tests;

public class TransformCommandTests : SolvingTest
{
    [Fact]
    public void AModelInParquetServesToo()
    {
        Solve("pcp samples/exact/rooms.csv --format parquet -o ~/model");
        Assert.Contains("1 of 336 cells", Solve("transform ~/model samples/exact/rooms-next-week.csv --rows").Output);
    }

    [Theory]
    [InlineData("--format csv")]
    [InlineData("--format npy")]
    [InlineData("--format mat --scale-columns")]
    [InlineData("--format mtx")]
    public void NewRowsShowTheirFault(string options)
    {
        Solve($"pcp samples/exact/rooms.csv {options} -o ~/fit");
        Solve("transform ~/fit samples/exact/rooms-next-week.csv --rows");
        Assert.Equal(["2025-07-02", "north-304"], Table("outliers.csv")[1][..2]);
        AssertClose(new Matrix(7, 48) { [3, 19] = 6.5 }, Values("sparse"), 0.02);
        Assert.Equal("2025-07-02", Data("coefficients").RowLabels![3]);
    }

    [Fact]
    public void ColumnsAreMatchedByLabel()
    {
        var lines = File.ReadLines(Shipped("samples/exact/rooms-next-week.csv")).Select(line => line.Split(','));
        Save("shuffled.csv", string.Join('\n', lines.Select(cells => string.Join(',', cells[1..^2].Reverse().Prepend(cells[0])))));
        Solve("pcp samples/exact/rooms.csv -o ~/fit");
        Solve("transform ~/fit ~/shuffled.csv --rows");
        AssertClose(new Matrix(7, 48) { [3, 19] = 6.5 }, Values("sparse"), 0.02);
    }

    [Fact]
    public void ANewUserGetsARatingForEveryFilm()
    {
        Solve("complete samples/ratings.csv --noise auto -o ~/fit");
        var rated = File.ReadLines(Shipped("samples/ratings.csv")).Where(line => line.StartsWith("u001,", StringComparison.Ordinal));
        Save("new.csv", string.Join('\n', rated.Prepend("user,item,rating")));
        Solve("transform ~/fit ~/new.csv --rows");
        Assert.Equal(Data("v", "fit").RowLabels, Data("low-rank").ColumnLabels);
        Assert.InRange(Values("low-rank").Values.ToArray().Average(), 3, 5);
    }

    [Fact]
    public void LargeFramesAreSplitInBatches()
    {
        Solve("pcp samples/clip --frames 0:20:2 --size 448 --gap 1e-2 -o ~/start");
        var outcome = Solve("transform ~/start samples/clip --frames 20:28 --size 448 --report");

        var frames = IO.Media.Clip.Read(Shipped("samples/clip"), new(new(448, null), new(20, 28, 1)), copies: 1).Data;
        var (lowRank, sparse) = (Values("low-rank"), Values("sparse"));
        Assert.Contains("8 frames done", outcome.Output);
        Assert.Equal((8, 8), (Values("coefficients").Columns, Directory.GetFiles(Path.Join(Results, "foreground")).Length));
        Assert.InRange(Enumerable.Range(0, frames.Values.Length)
            .Max(at => Math.Abs(frames.Values[at] - lowRank.Values[at] - sparse.Values[at])), 0, 3);

        var whole = RobustProjection.Solve(Values("u", "start"), frames, new() { Tolerance = 1e-3, Gap = 1e-2 });
        Assert.Equal(whole.Objective, Figure("objective"), 1e-6 * whole.Objective);
        AssertClose(whole.LowRank, lowRank, 1e-6);
    }

    [Fact]
    public void AStoppedBatchIsSaidToBeRough()
    {
        Solve("pcp samples/clip --frames 0:20:4 --size 448 --gap 1e-2 -o ~/start");
        Solve("transform ~/start samples/clip --frames 10: --size 448 --time-limit 0", ExitCode.Limit);

        Assert.Equal("time-limit", Status());
        Assert.Contains("batch that starts at frame-10.png", Warnings());
        Assert.Contains($"only the first {Values("coefficients").Columns} of 20 frames", Warnings());
    }

    [Fact]
    public void LaterFramesLoseTheBall()
    {
        Solve("pcp samples/clip --frames 0:25 -o ~/fit");
        Solve("transform ~/fit samples/clip --frames 29:");
        AssertClose(Pictures.Wall(), Matrix.FromColumnMajor(Values("low-rank").Values, 48, 64), 2);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("npy")]
    [InlineData("mat")]
    [InlineData("mtx")]
    public void AgainstRankZeroEverythingIsAnOutlier(string format)
    {
        Save("zero.csv", "0,0\n0,0\n0,0\n");
        Save("new.csv", "1\n2\n4\n");
        Solve($"pcp ~/zero.csv --format {format} --report -o ~/fit");
        Solve("transform ~/fit ~/new.csv --report");
        Assert.Equal([1.0, 2, 4], Values("sparse").Values.ToArray());
    }

    [Fact]
    public void AMisfitNamesTheOptionThatMendsIt()
    {
        Solve("pcp samples/exact/rooms.csv -o ~/fit");
        AssertRefused("add --rows", Words("transform ~/fit samples/exact/rooms-next-week.csv"));
        AssertRefused("Only those of pcp and complete", Words("transform Version1/solve-finished samples/gaps.csv"));
    }
}
