namespace Falc.IO.Media;

/// <summary>Reads one image, whose format is told by its content.</summary>
internal static class ImageFile
{
    private static readonly HashSet<string> Extensions = new(StringComparer.OrdinalIgnoreCase)
    {
        ".png", ".jpg", ".jpeg", ".jfif", ".bmp", ".pgm", ".ppm", ".pnm", ".tif", ".tiff", ".webp", ".gif",
    };

    public static bool HasImageExtension(string path) => Extensions.Contains(Path.GetExtension(path));

    public static Picture Read(string path, CancellationToken cancellationToken)
    {
        MemoryBudget.Require(new FileInfo(path).Length, $"Reading {path}");
        var file = File.ReadAllBytes(path);
        try
        {
            return file.AsSpan() switch
            {
                [0x89, ..] when file.AsSpan().StartsWith(PngWriter.Signature) => PngReader.Read(file),
                [0xFF, 0xD8, ..] => StbReader.ReadJpeg(file),
                [(byte)'B', (byte)'M', ..] => StbReader.ReadBmp(file),
                [(byte)'P', (byte)'5' or (byte)'6', ..] => PnmReader.Read(file),
                _ => ReadThroughFfmpeg(path, DemuxerFor(file), cancellationToken),
            };
        }
        catch (InvalidDataException error)
        {
            throw new MatrixFormatException(path, $"it cannot be read as an image: {error.Message}.", error);
        }
    }

    private static string DemuxerFor(ReadOnlySpan<byte> file) =>
        file.StartsWith("II*\0"u8) || file.StartsWith("MM\0*"u8) ? "tiff_pipe"
        : file.StartsWith("RIFF"u8) && file.Length > 12 && file[8..].StartsWith("WEBP"u8) ? "webp_pipe"
        : file.StartsWith("GIF8"u8) ? "gif"
        : throw new InvalidDataException(file.IsEmpty ? "it is empty" : "it is not PNG, JPEG, BMP, binary PGM or PPM, TIFF, WebP or GIF");

    private static Picture ReadThroughFfmpeg(string path, string demuxer, CancellationToken cancellationToken)
    {
        string[] firstFrameAsPng = ["-frames:v", "1", "-c:v", "png", "-compression_level", "1", "-f", "image2pipe", "pipe:1"];
        using var png = new MemoryStream();
        var run = Ffmpeg.Read(
            "ffmpeg",
            ["-f", demuxer, .. Ffmpeg.Input(path), .. firstFrameAsPng],
            output => output.CopyTo(png),
            cancellationToken);
        return run.Succeeded && png.Length > 0 ? PngReader.Read(png.ToArray()) : throw new InvalidDataException(run.Reason);
    }
}
