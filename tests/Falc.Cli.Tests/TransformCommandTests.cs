namespace Falc.Cli.Tests;

public class TransformCommandTests : SolvingTest
{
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
