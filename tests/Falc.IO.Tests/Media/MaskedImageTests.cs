using Falc.IO.Media;

namespace Falc.IO.Tests.Media;

public sealed class MaskedImageTests : MediaFixture
{
    private const string TransparentCorner = "color=size=2x2,format=rgba,geq=r=10:g=20:b=30:a='255*gt(X+Y,0)'";

    [Theory]
    [InlineData(255, 20)]
    [InlineData(1, 0)]
    public void FillsWhiteAndKeepsTheRest(byte white, byte black)
    {
        var image = Masked(black, white, black, black);
        image.WriteFilled(PathOf("out.png"), Matrix.FromRowMajor([50, 60, 70, 80], 2, 2));

        Assert.Equal([1, 3, double.NaN, 4], image.Data.Values.ToArray());
        Assert.Equal([1, 60, 3, 4], ImageFile.Read(PathOf("out.png"), default).Samples);
        Assert.Empty(image.Warnings);
    }

    [Fact]
    public void TransparentPixelsAreMissingInEveryChannel()
    {
        var data = MaskedImage.Read(Generate("a.png", TransparentCorner, "-frames:v", "1"), null, 1).Data;
        Assert.Equal([double.NaN, 10, 10, 10, double.NaN, 20, 20, 20, double.NaN, 30, 30, 30], data.Values.ToArray());
    }

    [Fact]
    public void PaintOnATransparentMaskMarksPixels()
    {
        var image = MaskedImage.Read(Save("a.pgm", Pgm(2, 2, 1, 2, 3, 4)), Generate("mask.png", TransparentCorner, "-frames:v", "1"), 1);
        Assert.Equal([1, double.NaN, double.NaN, double.NaN], image.Data.Values.ToArray());
    }

    [Fact]
    public void WarnsOfAWholeMissingRow() => Assert.Contains("rows: 1, columns: 0", Assert.Single(Masked(255, 255, 0, 0).Warnings));

    [Fact]
    public void RefusesMasksThatLeaveNothingToDo()
    {
        Assert.Contains("No pixel", Assert.Throws<MediaException>(() => Masked(0, 0, 0, 0)).Message);
        Assert.Contains("Every pixel", Assert.Throws<MediaException>(() => Masked(255, 255, 255, 255)).Message);
        Assert.Contains("is 2×1", Assert.Throws<MatrixFormatException>(() => Masked(0, 255)).Message);
    }

    private MaskedImage Masked(params byte[] mask) =>
        MaskedImage.Read(Save("a.pgm", Pgm(2, 2, 1, 2, 3, 4)), Save("mask.pgm", Pgm(2, mask.Length / 2, mask)), copies: 1);
}
