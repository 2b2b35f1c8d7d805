namespace Falc.IO.Media;

/// <summary>A kind of video file: ffmpeg's name for it, and the encoders that ordinary players can follow, best first.</summary>
internal sealed record VideoContainer(string Muxer, params VideoEncoder[] Encoders)
{
    /// <summary>The formats that ffmpeg may find in an input. Playlists, which pull in other files, are not among them.</summary>
    public const string Demuxers = "mov,matroska,avi,gif,mpeg,mpegvideo,mpegts,asf,flv,ogg,yuv4mpegpipe,m4v,h264,hevc";

    /// <summary>A palette for each frame, since one for all would keep the whole clip in memory.</summary>
    private const string GifPalettes = "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=none";
    private static readonly VideoEncoder Mpeg4 = Planar("mpeg4", "-q:v", "2");
    private static readonly VideoEncoder[] H264 =
        [Planar("libx264", "-crf", "16", "-preset", "veryfast"), Planar("libopenh264", "-b:v", "8M"), Mpeg4];

    /// <summary>For grey frames that must keep every value.</summary>
    public static VideoEncoder Lossless { get; } = new("ffv1", "format=gray", false, []);

    /// <summary>The container that a file's extension stands for, or null.</summary>
    public static VideoContainer? Of(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".mp4" or ".m4v" => new("mp4", H264),
        ".mov" => new("mov", H264),
        ".3gp" => new("3gp", H264),
        ".mkv" => new("matroska", H264),
        ".flv" => new("flv", H264),
        ".ts" or ".mts" or ".m2ts" => new("mpegts", H264),
        ".webm" => new(
            "webm", Planar("libvpx-vp9", "-crf", "20", "-b:v", "0", "-cpu-used", "5"), Planar("libvpx", "-crf", "6", "-b:v", "8M")),
        ".avi" => new("avi", Mpeg4),
        ".mpg" or ".mpeg" => new("mpeg", Planar("mpeg2video", "-q:v", "2")),
        ".wmv" => new("asf", Planar("wmv2", "-q:v", "2")),
        ".ogv" => new("ogg", Planar("libtheora", "-q:v", "9")),
        ".y4m" => new("yuv4mpegpipe", Planar("wrapped_avframe")),
        ".gif" => new("gif", new VideoEncoder("gif", GifPalettes, false, [])),
        _ => null,
    };

    private static VideoEncoder Planar(string name, params string[] options) =>
        new(name, "format=yuv420p", true, ["-colorspace", "smpte170m", .. options]);
}

/// <summary>An ffmpeg encoder, with the filter that gives it its pixel format.</summary>
internal sealed record VideoEncoder(string Name, string Filter, bool NeedsEvenSides, string[] Options);
