using Falc.IO;
using Falc.IO.Media;

namespace Falc.Cli.Tests;

public class FormatCommandTests : CommandTest
{
    private static readonly FrameShape Shape = new(6, 8, 3);

    [Theory]
    [InlineData("pcp", "low-rank")]
    [InlineData("background", "background")]
    public void ChannelsFirstArraysGiveTheSameResultsInTheirOwnShape(string command, string part)
    {
        var frames = new MatrixData(Still()) { Frames = Shape };
        MatrixFile.Write(PathOf("last.npy"), frames);
        MatrixFile.Write(PathOf("first.npy"), frames with { ChannelsFirst = true });
        Succeed(command, PathOf("last.npy"), "-o", PathOf("last"), "--threads", "1");
        Succeed(command, PathOf("first.npy"), "-o", PathOf("first"), "--threads", "1");
        Assert.Contains("(12, 3, 6, 8)", File.ReadAllText(PathOf($"first/{part}.npy")));
        Assert.Equal(Values($"last/{part}.npy"), Values($"first/{part}.npy"));
    }

    [Fact]
    public void AStackOfFloatsIsDescribedAndSplitOnItsOwnScale()
    {
        var stack = PathOf("in.tif");
        using (var writer = new TiffWriter([.. Enumerable.Repeat(stack, 12)], Shape, FrameContent.Picture, sizeof(float)))
            writer.Write(Still());
        Assert.Contains("12 grey frames of 8×6", Succeed("info", stack).Output);
        Succeed("pcp", stack, "--colour", "-o", PathOf("fit"));
        Succeed("transform", PathOf("fit"), stack, "--colour", "-o", PathOf("more"));
        Succeed("background", stack, "--colour", "-o", PathOf("moving"));
        foreach (var folder in (string[])["fit", "more", "moving"])
        {
            var background = Clip.Read(PathOf($"{folder}/background.tif"), new(Colour: true), copies: 1).Data;
            Assert.Equal(Still().Values.ToArray(), background.Values.ToArray(), (a, b) => Math.Abs(a - b) < 10);
        }
    }

    [Fact]
    public void ParquetResultsKeepTheirLabels()
    {
        Succeed("convert", Save("in.csv", "day,a,b\nmon,1,2\ntue,2,4\nwed,3,6\n"), PathOf("in.parquet"));
        Succeed("pcp", PathOf("in.parquet"), "--sparse-weight", "5", "-o", PathOf("out"));
        var result = MatrixFile.Read(PathOf("out/low-rank.parquet"));
        Assert.Equal(["day", "mon", "tue", "wed", "a", "b"], [result.CornerLabel!, .. result.RowLabels!, .. result.ColumnLabels!]);
        Assert.Equal(6, result.Dense![2, 1], 1e-3);
    }

    /// <summary>Twelve equal frames, with values far outside 0 to 255.</summary>
    private static Matrix Still() => Matrix.FromColumnMajor(
        [.. Enumerable.Range(0, 12 * Shape.Length).Select(k => (20.0 * (k % Shape.Length)) - 500)], Shape.Length, 12);

    private double[] Values(string name) => MatrixFile.Read(PathOf(name)).Dense!.Values.ToArray();
}
