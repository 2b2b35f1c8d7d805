using Falc.IO.Media;

namespace Falc.IO.Tests.Media;

public sealed class FrameSelectionTests
{
    [Theory]
    [InlineData(":", 10)]
    [InlineData("2:5", 3)]
    [InlineData("::3", 4)]
    [InlineData("9:99", 1)]
    [InlineData("12:", 0)]
    [InlineData("1:2147483647:2147483647", 1)]
    public void CountsTheFramesOfARange(string text, int outOfTen) => Assert.Equal(outOfTen, FrameRange.Parse(text)?.CountOf(10));

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("5:5")]
    [InlineData("-1:3")]
    [InlineData("::0")]
    [InlineData("1:2:3:4")]
    [InlineData("320x")]
    [InlineData("65535x65535")]
    [InlineData("99999999999")]
    public void RefusesMalformedText(string text)
    {
        Assert.Null(FrameRange.Parse(text));
        Assert.Null(FrameSize.Parse(text));
    }

    [Fact]
    public void ScalesAnArrayByAreaAroundMissingValues()
    {
        var frames = Matrix.FromColumnMajor([0, 0, 0, 3, 6, 9, double.NaN, double.NaN, 5], 3, 3);
        var clip = Clip.FromArray(frames, new(1, 3, 1), new(FrameSize.Parse("2x1"), FrameRange.Parse("1:")), copies: 1);
        Assert.Equal([4, 8, double.NaN, 5], clip.Data.Values.ToArray());
    }

    [Fact]
    public void SharesAnArrayThatIsTakenWhole()
    {
        var frames = new Matrix(6, 2);
        Assert.Same(frames, Clip.FromArray(frames, new(2, 3, 1), new(), copies: 1).Data);
    }

    [Fact]
    public void SaysWhichFramesThereAre()
    {
        var refusal = Assert.Throws<MediaException>(() => Clip.FromArray(new Matrix(1, 4), new(1, 1, 1), new(Range: new(4, null, 1)), 1));
        Assert.Contains("0 to 3", refusal.Message);
    }
}
