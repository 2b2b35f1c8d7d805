using System.Globalization;

namespace Falc.IO.Media;

/// <summary>Decodes one image through ffmpeg.</summary>
internal static class FfmpegImage
{
    private static readonly string[] FirstFrameAsPng =
        ["-frames:v", "1", "-c:v", "png", "-compression_level", "1", "-f", "image2pipe", "pipe:1"];

    public static Picture Read(byte[] file, string demuxer, string[] options, CancellationToken cancellationToken)
    {
        // TIFF has no end mark, so its demuxer must be told the length.
        string[] whole = demuxer == "tiff_pipe" ? ["-frame_size", file.Length.ToString(CultureInfo.InvariantCulture)] : [];
        using var png = new MemoryStream();
        var run = Ffmpeg.Read(
            "ffmpeg",
            ["-f", demuxer, .. whole, "-protocol_whitelist", "pipe", "-i", "pipe:0", .. options, .. FirstFrameAsPng],
            output => output.CopyTo(png),
            cancellationToken,
            (input, _) => input.Write(file));
        return run.Succeeded && png.Length > 0 ? PngReader.Read(png.ToArray()) : throw new InvalidDataException(run.Reason);
    }
}
