using Falc.IO.Media;

namespace Falc.IO.Tests.Media;

public sealed class ImageFolderTests : MediaFixture
{
    [Fact]
    public void ReadsInNaturalOrderAndNotesStrays()
    {
        foreach (var (name, value) in new[] { ("f10.pgm", 3), ("F9.pgm", 2), ("f001.pgm", 1), ("f99999999999999999999.pgm", 4) })
            Save(name, Pgm(1, 1, (byte)value));
        Save("notes.txt", []);
        Save("._f10.pgm", []);
        var clip = Read(Folder);

        Assert.Equal([1, 2, 3, 4], clip.Data.Values.ToArray());
        Assert.Contains("._f10.pgm, notes.txt", Assert.Single(clip.Notes));
        Assert.Equal(["F9.pgm", "f99999999999999999999.pgm"], Read(Folder, new(Range: FrameRange.Parse("1::2"))).FrameNames);
    }

    [Fact]
    public void MixesGreyAndColourImages()
    {
        Save("1.pgm", Pgm(2, 1, 10, 30));
        Save("2.ppm", [.. "P6 2 1 255\n"u8, 100, 0, 0, 100, 0, 200]);

        Assert.Equal([10, 30, 10, 30, 10, 30, 100, 100, 0, 0, 0, 200], Read(Folder, new(Colour: true)).Data.Values.ToArray());
        AssertClose([20, 41.3], Read(Folder, new(new FrameSize(1, null))).Data.Values, 1e-9);
    }

    [Fact]
    public void NamesTheImageOfAnotherSize()
    {
        Save("1.pgm", Pgm(2, 1, 0, 0));
        Save("2.pgm", Pgm(1, 2, 0, 0));
        Assert.Contains("2.pgm: it is 1×2, but 1.pgm is 2×1", Assert.Throws<MatrixFormatException>(() => Read(Folder)).Message);
    }

    [Fact]
    public void RefusesAFolderWithoutImages() => Assert.Throws<MatrixFormatException>(() => Read(Folder));

    [Theory]
    [InlineData("b.pgm", "a.png", "b.png")]
    [InlineData("a.pnm", "a.pgm.png", "a.pnm.png")]
    public void WritesPngsUnderTheSourceNames(string second, params string[] expected)
    {
        Save("a.pgm", Pgm(1, 1, 0));
        Save(second, Pgm(1, 1, 0));
        ClipWriter.Prepare(Read(Folder)).WriteForeground(PathOf("out"), Matrix.FromRowMajor([-7, 900], 1, 2));
        var written = Read(PathOf("out"));

        Assert.Equal(expected, written.FrameNames);
        Assert.Equal([7, 255], written.Data.Values.ToArray());
    }
}
