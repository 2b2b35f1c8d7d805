using Falc.IO.Media;

namespace Falc.IO.Tests.Media;

public class StackTests : MediaFixture
{
    [Theory]
    [InlineData("deep.tif", false, 1e-9)]
    [InlineData("tiles.tif", false, 0)]
    [InlineData("previews.tif", false, 0)]
    [InlineData("palette.tif", false, 0)]
    [InlineData("planes.tif", true, 0)]
    [InlineData("lzw.tif", true, 0)]
    [InlineData("patches.png", true, 0)]
    [InlineData("blended.png", true, 0)]
    [InlineData("poster.png", true, 0)]
    [InlineData("lossless.webp", true, 0)]
    [InlineData("lossy.webp", false, 4)]
    public void EveryPageIsAFrame(string name, bool colour, double tolerance)
    {
        var clip = Read(Stack(name), new(Colour: colour));
        Assert.Equal((ClipForm.Stack, new FrameShape(18, 20, colour ? 3 : 1)), (clip.Form, clip.Shape));
        AssertClose(Frames(clip.Shape.Channels, 0, 1, 2), clip.Data.Values, tolerance);
        AssertClose(Frames(1, 2), Read(Stack(name), new(Range: new(2, null, 1), Colour: colour)).Data.Values[..360], tolerance);
    }

    [Fact]
    public void ASinglePageMayBeInLzma() =>
        Assert.Equal(Frames(1, 0).Order(), Read(Stack("lzma.tif")).Data.Values.ToArray().Order());

    [Fact]
    public void FloatsKeepTheirValuesAndGaps() => Assert.Equal(
        Frames(1, 0, 1, 2).Select(v => v == 4 ? double.NaN : (100.5 * v) - 1000), Read(Stack("float.tif")).Data.Values.ToArray());

    [Theory]
    [InlineData("deep.tif", 0.25)]
    [InlineData("float.tif", 1e6)]
    [InlineData("lzw.tif", 1)]
    public void ResultsKeepTheirDepth(string name, double shift)
    {
        var clip = Read(Stack(name), new(Colour: true));
        foreach (ref var value in clip.Data.Values)
            value += shift;
        ClipWriter.Prepare(clip).WriteBackground(PathOf("out.tif"), clip.Data);
        AssertClose(clip.Data.Values, Read(PathOf("out.tif"), new(Colour: true)).Data.Values, 0.002);
    }

    [Fact]
    public void StacksInAFolderGiveAllTheirPages()
    {
        File.Copy(Stack("tiles.tif"), PathOf("a.tif"));
        File.Copy(Stack("previews.tif"), PathOf("b.tif"));
        var clip = Read(Folder, new(Range: new(1, null, 2)));
        Assert.Equal(["a[1].tif", "b[0].tif", "b[2].tif"], clip.FrameNames);
        AssertClose(Frames(1, 1, 0, 2), clip.Data.Values, 0);
        File.Copy(Stack("float.tif"), PathOf("c.tif"));
        AssertRefused("no common scale", () => Read(Folder));
    }

    [Fact]
    public void PagesAreNeverLostSilently()
    {
        var whole = File.ReadAllBytes(Stack("lzw.tif"));
        AssertRefused("cut short after 2 pages", () => Read(Save("cut.tif", whole[..(whole.Length * 5 / 6)])));
        AssertRefused("only the first", () => Read(Stack("unlisted.tif")));
        AssertRefused("3 frames", () => MaskedImage.Read(Stack("patches.png"), null, 1));
        File.Delete(PathOf("cut.tif"));
        Generate("a.gif", "testsrc=size=19x11", "-frames:v", "4");
        AssertRefused("GIF of 4 frames", () => Read(Folder));
    }

    private static string Stack(string name) => Path.Join(AppContext.BaseDirectory, "Fixtures", "Stacks", name);

    private static void AssertRefused(string words, Func<object> read) =>
        Assert.Contains(words, Assert.Throws<MatrixFormatException>(read).Message);

    /// <summary>The fixtures' frames, as Fixtures/make.py states them.</summary>
    private static double[] Frames(int channels, params int[] frames) =>
    [
        .. from k in frames
           from channel in Enumerable.Range(0, channels)
           from x in Enumerable.Range(0, 20)
           from y in Enumerable.Range(0, 18)
           select x + (2.0 * y) + (10 * channel) + (x / 4 == k ? 100 : 0),
    ];
}
