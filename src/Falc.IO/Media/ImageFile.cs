namespace Falc.IO.Media;

/// <summary>An open image file, whose format is told by its content.</summary>
internal sealed class ImageFile : IDisposable
{
    /// <summary>Enough for every signature, and for WebP's flags.</summary>
    private const int HeadLength = 32;

    private static readonly HashSet<string> Extensions = new(StringComparer.OrdinalIgnoreCase)
    {
        ".png", ".apng", ".jpg", ".jpeg", ".jfif", ".bmp", ".pgm", ".ppm", ".pnm", ".tif", ".tiff", ".btf", ".webp", ".gif",
    };

    private readonly ImagePages _pages;

    /// <summary>Finds the file's pages, and decodes none of them.</summary>
    public ImageFile(string path, CancellationToken cancellationToken)
    {
        Path = path;
        _pages = Guard("it", () => Open(path, cancellationToken));
    }

    public string Path { get; }

    /// <summary>The pages, or the frames of an animation. At least one.</summary>
    public int Count => _pages.Count;

    public IReadOnlyList<string> Notes => _pages.Notes;

    public static bool HasImageExtension(string path) => Extensions.Contains(System.IO.Path.GetExtension(path));

    /// <summary>Reads a file that must hold one image.</summary>
    public static Picture Read(string path, CancellationToken cancellationToken)
    {
        using var file = new ImageFile(path, cancellationToken);
        return file.Count == 1
            ? file.Read(0)
            : throw new MatrixFormatException(path, $"it holds {file.Count} frames, and one image is needed. Save that one on its own.");
    }

    /// <summary>Decodes a page, counted from 0. Pages are asked for in rising order.</summary>
    public Picture Read(int page) => Guard(Count == 1 ? "it" : $"its frame {page}", () => _pages.Read(page));

    public void Dispose() => _pages.Dispose();

    private static ImagePages Open(string path, CancellationToken cancellationToken)
    {
        using var stream = File.OpenRead(path);
        var head = new byte[HeadLength];
        return head.AsSpan(0, stream.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false)) switch
        {
            var png when png.StartsWith(PngWriter.Signature) =>
                AnimatedPng.IsAnimated(stream) ? new AnimatedPng(Load()) : new SinglePage(() => PngReader.Read(Load())),
            [0xFF, 0xD8, ..] => new SinglePage(() => StbReader.ReadJpeg(Load())),
            [(byte)'B', (byte)'M', ..] => new SinglePage(() => StbReader.ReadBmp(Load())),
            [(byte)'P', (byte)'5' or (byte)'6', ..] => new SinglePage(() => PnmReader.Read(Load())),
            var tiff when TiffDirectories.IsTiff(tiff) =>
                new TiffPages(path, new TiffDirectories(stream), () => FfmpegImage.Read(Load(), "tiff_pipe", [], cancellationToken)),
            { Length: > 12 } riff when riff.StartsWith("RIFF"u8) && riff[8..].StartsWith("WEBP"u8) =>
                AnimatedWebP.IsAnimated(riff) ? new AnimatedWebP(Load(), cancellationToken) : ThroughFfmpeg("webp_pipe"),
            var gif when gif.StartsWith("GIF8"u8) => GifBlocks.CountFrames(Load()) is > 1 and var frames
                ? throw new InvalidDataException($"it is an animated GIF of {frames} frames, which is read only as a video of its own")
                : ThroughFfmpeg("gif"),
            [] => new SinglePage(() => throw new InvalidDataException("it is empty")),
            _ => new SinglePage(() => throw new InvalidDataException("it is not PNG, JPEG, BMP, binary PGM or PPM, TIFF, WebP or GIF")),
        };

        SinglePage ThroughFfmpeg(string demuxer) => new(() => FfmpegImage.Read(Load(), demuxer, [], cancellationToken));

        byte[] Load()
        {
            MemoryBudget.Require(new FileInfo(path).Length, $"Reading {path}");
            return File.ReadAllBytes(path);
        }
    }

    private T Guard<T>(string subject, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error)
        {
            throw new MatrixFormatException(Path, $"{subject} cannot be read as an image: {error.Message}.", error);
        }
    }
}
