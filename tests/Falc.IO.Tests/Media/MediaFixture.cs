using System.Text;
using Falc.IO.Media;

namespace Falc.IO.Tests.Media;

/// <summary>A scratch folder, and ways to make small images and clips in it.</summary>
public abstract class MediaFixture : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("falc-media-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static byte[] Pgm(int width, int height, params byte[] rows) =>
        [.. Encoding.ASCII.GetBytes($"P5 {width} {height} 255\n"), .. rows];

    protected static void AssertClose(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (var i = 0; i < expected.Length; i++)
            Assert.Equal(expected[i], actual[i], tolerance);
    }

    private protected static Clip Read(string path, FrameSelection? selection = null) => Clip.Read(path, selection ?? new(), copies: 1);

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Save(string name, byte[] content)
    {
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    /// <summary>Makes a file from an ffmpeg filter graph.</summary>
    protected string Generate(string name, string graph, params string[] options) =>
        Convert(name, ["-f", "lavfi", "-i", graph, .. options]);

    protected string Convert(string name, params string[] arguments)
    {
        var run = Ffmpeg.Read("ffmpeg", ["-y", .. arguments, Ffmpeg.Url(PathOf(name))], output => output.CopyTo(Stream.Null), default);
        Assert.True(run.Succeeded, run.Reason);
        return PathOf(name);
    }

    protected string Still(string name, string pixelFormat, params string[] options) =>
        Generate(name, "testsrc=size=19x11", ["-frames:v", "1", "-pix_fmt", pixelFormat, .. options]);
}
