using System.Buffers.Binary;
using Falc.IO.Media;

namespace Falc.IO.Tests.Media;

public sealed class ImageFileTests : MediaFixture
{
    [Theory]
    [InlineData("a.png", "rgb24", 0, "-pred", "sub")]
    [InlineData("a.png", "rgb24", 0, "-pred", "avg")]
    [InlineData("a.png", "rgba", 0, "-pred", "paeth")]
    [InlineData("a.png", "rgb24", 0, "-pred", "up", "-flags", "+ildct")]
    [InlineData("a.png", "pal8", 0)]
    [InlineData("a.png", "gray", 0)]
    [InlineData("a.png", "ya8", 0)]
    [InlineData("a.png", "monob", 0)]
    [InlineData("a.png", "gray16be", 1.5, "-pred", "paeth")]
    [InlineData("a.png", "rgb48be", 2.5, "-pred", "mixed")]
    [InlineData("a.jpg", "yuvj444p", 3)]
    [InlineData("a.bmp", "bgr24", 0)]
    [InlineData("a.bmp", "pal8", 0)]
    [InlineData("a.pgm", "gray16be", 1.5)]
    [InlineData("a.ppm", "rgb24", 0)]
    [InlineData("100%d.tif", "rgb24", 0, "-update", "1")]
    [InlineData("a.gif", "pal8", 0)]
    public void AgreesWithFfmpeg(string name, string pixelFormat, double tolerance, params string[] options)
    {
        var path = Still(name, pixelFormat, options);
        var clip = Read(path);
        string[] demuxer = name.Contains('%') ? ["-f", "tiff_pipe"] : [];
        var format = clip.Shape.Channels == 1 ? "gray" : "rgb24";
        var raw = File.ReadAllBytes(Convert("raw", [.. demuxer, "-i", path, "-f", "rawvideo", "-pix_fmt", format]));

        Assert.Equal((ClipForm.Image, 11, 19 * clip.Shape.Channels), (clip.Form, clip.Data.Rows, clip.Data.Columns));
        for (var i = 0; i < raw.Length; i++)
        {
            var (pixel, channel) = Math.DivRem(i, clip.Shape.Channels);
            Assert.Equal(raw[i], clip.Data[pixel / 19, (channel * 19) + (pixel % 19)], tolerance);
        }
    }

    [Fact]
    public void SixteenBitsSurviveARoundTrip()
    {
        var clip = Read(Save("deep.pgm", [.. "P5\n# remark\n2 1\n65535\n"u8, 0x00, 0x01, 0xAB, 0xCD]));
        ClipWriter.Prepare(clip).WriteBackground(PathOf("out.png"), clip.Data);
        Assert.Equal([0x0001, 0xABCD], ImageFile.Read(PathOf("out.png"), default).Samples);
    }

    [Fact]
    public void WrittenPngIsClampedAndReadableElsewhere()
    {
        var png = PngWriter.Encode([-5, 1.4, 1.6, 300, double.NaN, 77], new FrameShape(2, 1, 3));
        Assert.Equal([0, 2, 0, 1, 255, 77], StbImageSharp.ImageResult.FromMemory(png).Data);
        Assert.Equal(0xAE426082, PngWriter.Checksum("IEND"u8, []));
    }

    [Theory]
    [InlineData(1, 3, "123456")]
    [InlineData(2, 3, "321654")]
    [InlineData(3, 3, "654321")]
    [InlineData(4, 3, "456123")]
    [InlineData(5, 2, "142536")]
    [InlineData(6, 2, "415263")]
    [InlineData(7, 2, "635241")]
    [InlineData(8, 2, "362514")]
    public void TurnsEachOrientationUpright(int orientation, int width, string rows)
    {
        var picture = new Picture(3, 2, 1, 255, [1, 2, 3, 4, 5, 6]).Upright(orientation);
        Assert.Equal((width, rows), (picture.Width, string.Concat(picture.Samples)));
    }

    [Theory]
    [InlineData("4D4D002A00000008" + "0001" + "011200030000000100060000")]
    [InlineData("49492A0008000000" + "0100" + "120103000100000006000000")]
    public void FollowsExifInEitherByteOrder(string block)
    {
        var plain = Still("plain.jpg", "yuvj444p");
        var turned = ImageFile.Read(Save("turned.jpg", WithExif(File.ReadAllBytes(plain), block)), default);
        Assert.Equal((11, 19), (turned.Width, turned.Height));
        Assert.Equal(ImageFile.Read(plain, default).Upright(6).Samples, turned.Samples);
    }

    [Theory]
    [InlineData("a.png", "rgb24")]
    [InlineData("a.jpg", "yuvj420p")]
    [InlineData("a.bmp", "bgr24")]
    [InlineData("a.ppm", "rgb24")]
    public void RefusesAFileThatIsCutShort(string name, string pixelFormat)
    {
        var path = Save(name, File.ReadAllBytes(Still(name, pixelFormat))[..^20]);
        Assert.Contains(name, Assert.Throws<MatrixFormatException>(() => Read(path)).Message);
    }

    [Fact]
    public void RefusesHeadersThatPromiseTooMuch()
    {
        var png = PngWriter.Encode([0], new FrameShape(1, 1, 1));
        png[18] = png[22] = 0x30;
        var jpeg = File.ReadAllBytes(Still("a.jpg", "yuvj420p"));
        var frameHeader = jpeg.AsSpan().IndexOf<byte>([0xFF, 0xC0]);
        jpeg[frameHeader + 5] = jpeg[frameHeader + 7] = 0x30;

        foreach (var file in new[] { WithFreshChecksums(png), jpeg, Pgm(9000, 9000, 1) })
            Assert.Contains("cannot hold", Assert.Throws<MatrixFormatException>(() => Read(Save("big.png", file))).Message);
    }

    [Fact]
    public void RefusesPixelDataThatExpandsPastTheStatedSize()
    {
        var png = PngWriter.Encode(new double[200], new FrameShape(200, 1, 1));
        png[23] = 1;
        Assert.Contains("expands past", Assert.Throws<MatrixFormatException>(() => Read(Save("a.png", WithFreshChecksums(png)))).Message);
    }

    [Theory]
    [InlineData("a.png", "rgba", "-pred", "mixed", "-compression_level", "0")]
    [InlineData("a.png", "pal8", "-flags", "+ildct")]
    [InlineData("a.png", "gray16be")]
    [InlineData("a.jpg", "yuvj420p")]
    [InlineData("a.bmp", "bgr24")]
    [InlineData("a.bmp", "pal8")]
    [InlineData("a.ppm", "rgb48be")]
    public async Task MutatedImagesAreReadOrRefusedCleanly(string name, string pixelFormat, params string[] options)
    {
        var original = File.ReadAllBytes(Still(name, pixelFormat, options));
        if (name == "a.jpg")
            original = WithExif(original, "4D4D002A000000080001011200030000000100060000");
        var random = new Random(5);
        var refused = await Task.Run(() => Enumerable.Range(0, 1000).Count(_ => IsRefused(Mutate()))).WaitAsync(TimeSpan.FromMinutes(2));
        Assert.InRange(refused, 1, 999);

        byte[] Mutate()
        {
            var file = random.Next(8) == 0 ? original[..random.Next(1, original.Length)] : [.. original];
            for (var edits = random.Next(1, 4); edits > 0; edits--)
                file[random.Next(random.Next(2) == 0 ? Math.Min(64, file.Length) : file.Length)] = (byte)random.Next(256);
            return name == "a.png" ? WithFreshChecksums(file) : file;
        }

        bool IsRefused(byte[] file)
        {
            try
            {
                Assert.True(Read(Save(name, file)).Data.Values.ToArray().All(value => value is >= 0 and <= 255));
                return false;
            }
            catch (MatrixFormatException)
            {
                return true;
            }
        }
    }

    private static byte[] WithExif(byte[] jpeg, string hex) =>
        [0xFF, 0xD8, 0xFF, 0xE1, 0, (byte)(8 + (hex.Length / 2)), .. "Exif\0\0"u8, .. System.Convert.FromHexString(hex), .. jpeg[2..]];

    /// <summary>Mends the checksums, so that an edit reaches the code behind them.</summary>
    private static byte[] WithFreshChecksums(byte[] png)
    {
        var rest = png.AsSpan(Math.Min(8, png.Length));
        while (rest.Length >= 12 && BinaryPrimitives.ReadUInt32BigEndian(rest) <= rest.Length - 12)
        {
            var end = 8 + BinaryPrimitives.ReadInt32BigEndian(rest);
            BinaryPrimitives.WriteUInt32BigEndian(rest[end..], PngWriter.Checksum(rest[4..8], rest[8..end]));
            rest = rest[(end + 4)..];
        }

        return png;
    }
}
