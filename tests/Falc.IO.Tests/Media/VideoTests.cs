using Falc.IO.Media;

namespace Falc.IO.Tests.Media;

public sealed class VideoTests : MediaFixture
{
    // Ten frames, in which the pixel at (X, Y) of frame N is 20N + 2X + Y.
    private const string Ramp = "color=size=16x12:rate=10:duration=1,format=gray,geq=lum='20*N+2*X+Y'";

    [Theory]
    [InlineData("clip.mkv")]
    [InlineData("-i pipe:0 %d 'é'.mkv")]
    public void ReadsFramesAsColumnsRowFastest(string name)
    {
        var clip = Read(Lossless(OperatingSystem.IsWindows() ? name.Replace(':', ' ') : name));

        Assert.Equal((new FrameShape(12, 16, 1), 10, 10.0), (clip.Shape, clip.Data.Columns, clip.Timing.Rate));
        Assert.Equal((20 * 3) + (2 * 5) + 7, clip.Data[(5 * 12) + 7, 3]);
        Assert.Empty(clip.Notes.Concat(clip.Warnings));
    }

    [Fact]
    public void TakesARangeAtASmallerSize()
    {
        var clip = Read(Lossless("clip.mkv"), new(FrameSize.Parse("8"), FrameRange.Parse("2:9:3")));

        Assert.Equal(new FrameShape(6, 8, 1), clip.Shape);
        Assert.Equal(["frame 2", "frame 5", "frame 8"], clip.FrameNames);
        AssertClose([41.5, 101.5, 161.5], [clip.Data[0, 0], clip.Data[0, 1], clip.Data[0, 2]], 1);
        Assert.Equal(10.0 / 3, clip.Timing.Rate);
    }

    [Fact]
    public void KeepsColourChannelsApart()
    {
        var clip = Read(Generate("clip.mkv", "color=0xC08020:size=4x2:duration=0.2,format=bgr0", "-c:v", "ffv1"), new(Colour: true));
        AssertClose([0xC0, 0x80, 0x20], [clip.Data[7, 0], clip.Data[8, 0], clip.Data[16, 0]], 2);
    }

    [Theory]
    [InlineData("clip.mov")]
    [InlineData("clip.mkv")]
    public void TakesEachFrameOnceWhenTheRateVaries(string name)
    {
        var sync = VideoProbe.Of(new(Lossless("even.mkv")), default).SyncOption;
        var clip = Read(Generate(name, Ramp + ",setpts='N*N'", "-c:v", "png", sync, "passthrough"));
        Assert.Equal([0, 20, 40, 60, 80, 100, 120, 140, 160, 180], Enumerable.Range(0, clip.Data.Columns).Select(i => clip.Data[0, i]));
        Assert.InRange(clip.Timing.Rate, 1.1, 1.25);
        Assert.Contains("varies", Assert.Single(clip.Notes));
        Assert.Empty(clip.Warnings);
    }

    [Fact]
    public void TurnsARotatedVideoUpright()
    {
        // The track header's matrix is set to a quarter turn clockwise, as a phone writes it.
        var file = File.ReadAllBytes(Generate("flat.mov", Ramp, "-c:v", "png"));
        System.Convert.FromHexString("00000000" + "00010000" + "00000000" + "FFFF0000" + "00000000")
            .CopyTo(file, file.AsSpan().IndexOf("tkhd"u8) + 44);
        var clip = Read(Save("turned.mov", file));

        Assert.Equal(new FrameShape(16, 12, 1), clip.Shape);
        AssertClose([11, 13], clip.Data.Values[..2], 1);
    }

    [Theory]
    [InlineData(".mp4", true)]
    [InlineData(".mp4", false)]
    [InlineData(".mkv", false)]
    [InlineData(".webm", true)]
    [InlineData(".avi", false)]
    [InlineData(".mpg", false)]
    [InlineData(".wmv", false)]
    [InlineData(".gif", true)]
    public void WritesBothPartsInTheSourcesContainerAndRate(string extension, bool colour)
    {
        var source = Generate("clip" + extension, "testsrc=size=64x48:rate=25:duration=0.4");
        var clip = Read(source, new(new FrameSize(33, 17), Colour: colour));
        var part = new Matrix(clip.Data.Rows, clip.Data.Columns);
        part.Values.Fill(-90);
        part.Column(9).Fill(400);
        var writer = ClipWriter.Prepare(clip);
        writer.WriteBackground(PathOf("-back" + extension), part);
        writer.WriteForeground(PathOf("fore" + extension), part);
        var (back, fore) = (Read(PathOf("-back" + extension)), Read(PathOf("fore" + extension)));

        Assert.Equal(extension == ".gif" ? new FrameShape(17, 33, 1) : new FrameShape(18, 34, 1), back.Shape);
        Assert.Equal((10, 25.0), (back.Data.Columns, back.Timing.Rate));
        AssertClose([0, 255, 90, 255], [back.Data[0, 0], back.Data.Values[^1], fore.Data[0, 0], fore.Data.Values[^1]], 4);
    }

    [Fact]
    public void WrittenFramesKeepTheirLayout()
    {
        const string Gradients = "color=size=32x16:duration=0.2,format=gbrp,geq=r='50+4*X':g='60+5*Y':b=200";
        var clip = Read(Generate("clip.y4m", Gradients, "-pix_fmt", "yuv444p"), new(Colour: true));
        ClipWriter.Prepare(clip).WriteBackground(PathOf("out.y4m"), clip.Data);
        AssertClose(clip.Data.Values, Read(PathOf("out.y4m"), new(Colour: true)).Data.Values, 12);
    }

    [Fact]
    public void WarnsOfAVideoThatIsCutShort()
    {
        var file = File.ReadAllBytes(Lossless("whole.mkv"));
        var clip = Read(Save("cut.mkv", file[..^200]));
        Assert.InRange(clip.Data.Columns, 1, 9);
        Assert.Contains("cut short", Assert.Single(clip.Warnings));
    }

    [Fact]
    public void RefusesWhatIsNotAVideo()
    {
        Lossless("other.mkv");
        Assert.Throws<MatrixFormatException>(() => Read(Save("list.mp4", [.. "ffconcat version 1.0\nfile other.mkv\n"u8])));
        Assert.Throws<MatrixFormatException>(() => Read(Save("empty.mp4", [])));
        var sound = Generate("sound.mkv", "sine=d=0.1", "-c:a", "flac");
        Assert.Contains("no video", Assert.Throws<MatrixFormatException>(() => Read(sound)).Message);
        Assert.Throws<FileNotFoundException>(() => Read(PathOf("absent.mp4")));
    }

    [Fact]
    public void NamesTheOptionsThatSaveMemory()
    {
        var path = Lossless("clip.mkv");
        var huge = new FrameSelection(new FrameSize(16000, null), Colour: true);
        var refusal = Assert.Throws<InsufficientMemoryException>(() => Clip.Read(path, huge, copies: 1000));
        Assert.Matches("10 colour frames of 16000×12000 needs about .* GB.*--size.*--frames.*--grey", refusal.Message);
    }

    [Fact]
    public void AnnouncesMuchMemoryBeforeReading()
    {
        var notes = new List<string>();
        Clip.Read(Lossless("clip.mkv"), new(new FrameSize(400, 250)), copies: 130, notes.Add);
        Assert.Matches("takes about 1.0 GB.*falc background", Assert.Single(notes));
    }

    [Fact]
    public void SaysHowToGetAMissingFfmpeg() =>
        Assert.Contains("Install ffmpeg", Assert.Throws<MediaException>(() => Ffmpeg.Locate("ffprobe", Folder)).Message);

    [Fact]
    public void FindsAMissingEncoderInAdvance()
    {
        var container = new VideoContainer("mp4", new VideoEncoder("absent", "null", true, []));
        var refusal = Assert.Throws<MediaException>(() => VideoEncoding.Find(container, new(480, 640, 3), new(25, 1), default));
        Assert.Contains("absent", refusal.Message);
    }

    [Fact]
    public void ReportsAPathThatCannotBeWritten()
    {
        var clip = Read(Lossless("clip.mkv"), new(new FrameSize(640, 480)));
        var writer = ClipWriter.Prepare(clip);
        Assert.Throws<IOException>(() => writer.WriteBackground(PathOf("absent/out.mkv"), clip.Data));
    }

    [Fact]
    public async Task CancellationEndsAnEndlessDecode()
    {
        using var source = new CancellationTokenSource();
        string[] arguments = ["-f", "lavfi", "-i", "color", "-f", "rawvideo", "pipe:1"];
        var endless = Task.Run(() => Ffmpeg.Read("ffmpeg", arguments, Drain, source.Token));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => endless.WaitAsync(TimeSpan.FromMinutes(1)));

        void Drain(Stream output)
        {
            output.ReadByte();
            source.Cancel();
            output.CopyTo(Stream.Null);
        }
    }

    private string Lossless(string name) => Generate(name, Ramp, "-c:v", "ffv1");
}
