using System.Globalization;
using System.Text.Json;

namespace Falc.IO.Media;

/// <summary>What ffprobe finds in a video's first stream of moving pictures.</summary>
/// <param name="Shape">The frames' size once they are turned upright.</param>
/// <param name="Frames">The number of frames that the file claims. Decoding can give another. Null for a live stream.</param>
/// <param name="Timing">The average frame rate and the shape of a pixel.</param>
/// <param name="HasVariableRate">Whether the frames are unevenly spaced in time.</param>
/// <param name="SyncOption">This ffmpeg's name for the option that stops it from dropping and repeating frames.</param>
internal sealed record VideoProbe(FrameShape Shape, long? Frames, VideoTiming Timing, bool HasVariableRate, string SyncOption)
{
    private const double DefaultRate = 25;

    public static MatrixFormatException Unreadable(string path, string reason) => new(path, $"it cannot be read as a video: {reason}.");

    public static VideoProbe Of(VideoInput input, CancellationToken cancellationToken)
    {
        var path = input.Name;
        var fileLength = input.IsLive ? 0 : LengthOf(path);
        var root = Describe(input, cancellationToken);
        var stream = Items(root, "streams") is [var first, ..] ? first : throw input.Unreadable("it holds no video stream");
        var (width, height) = (Number(stream, "width") ?? 0, Number(stream, "height") ?? 0);
        if (!FrameGeometry.IsWithinLimits((long)width, (long)height))
            throw input.Unreadable($"its frame size is given as {width}×{height}");

        (double? frames, double? measured) = input.IsLive ? (null, null)
            : Number(stream, "nb_frames") is { } listed ? (listed, null)
            : CountPackets(input, cancellationToken);
        if (frames == 0)
            throw Unreadable(path, "it holds no frames");
        if (frames > fileLength)
            throw Unreadable(path, $"its header promises {frames} frames, which its {fileLength} bytes cannot hold");

        var aspect = Number(stream, "sample_aspect_ratio") ?? 1;
        var rotation = Items(stream, "side_data_list").Sum(side => Member(side, "rotation") is { } angle ? angle.GetDouble() : 0);
        if (Math.Abs(rotation % 180) == 90)
            (width, height, aspect) = (height, width, 1 / aspect);
        var average = Number(stream, "avg_frame_rate");
        var nominal = Number(stream, "r_frame_rate");

        // Timestamps that start over in a joined file make the measured rate too high, so only a lower one is believed.
        if (measured < 0.98 * (average ?? nominal ?? double.PositiveInfinity))
            average = measured;
        var timing = new VideoTiming(average ?? nominal ?? DefaultRate, aspect);

        // Interlaced video has a nominal rate of twice its frame rate.
        var variable = Differ(average, nominal) && Differ(2 * average, nominal);
        var shape = new FrameShape((int)height, (int)width, 3);
        return new VideoProbe(shape, (long?)frames, timing, variable, HasFpsMode(root) ? "-fps_mode" : "-vsync");
    }

    private static bool Differ(double? rate, double? other) => rate / other is < 0.98 or > 1.02;

    private static long LengthOf(string path)
    {
        using var file = File.OpenHandle(path);
        return RandomAccess.GetLength(file);
    }

    /// <summary>The option -fps_mode came with ffmpeg 5.1, whose libavformat is 59.27.</summary>
    private static bool HasFpsMode(JsonElement root) => Items(root, "library_versions").Any(library =>
        Member(library, "name")?.GetString() == "libavformat" && Number(library, "version") >= ((59 << 16) | (27 << 8)));

    private static void Ask(VideoInput input, string[] question, Action<Stream> read, CancellationToken cancellationToken)
    {
        var run = Ffmpeg.Read("ffprobe", ["-select_streams", "V:0", .. question, .. input.Arguments], read, cancellationToken,
            input.Feed(isLastReader: false));
        if (!run.Succeeded)
            throw input.Unreadable(run.Reason);
    }

    /// <summary>For a header without a count: goes through the file, decoding nothing, and takes the rate from the timestamps.</summary>
    private static (double? Frames, double? Rate) CountPackets(VideoInput input, CancellationToken cancellationToken)
    {
        const string Key = "pts_time=";
        var count = 0.0;
        var first = double.PositiveInfinity;
        var last = double.NegativeInfinity;
        Ask(input, ["-show_entries", "packet=pts_time", "-of", "default=noprint_wrappers=1"], Tally, cancellationToken);
        return (count, last > first ? (count - 1) / (last - first) : null);

        void Tally(Stream output)
        {
            using var lines = new StreamReader(output);
            while (lines.ReadLine() is { } line)
            {
                if (!line.StartsWith(Key, StringComparison.Ordinal))
                    continue;
                var time = double.TryParse(line.AsSpan(Key.Length), CultureInfo.InvariantCulture, out var known) ? known : double.NaN;
                count = count + 1;
                first = Math.Min(first, time);
                last = Math.Max(last, time);
            }
        }
    }

    private static JsonElement Describe(VideoInput input, CancellationToken cancellationToken)
    {
        using var answer = new MemoryStream();
        Ask(input, ["-show_streams", "-show_library_versions", "-of", "json"], json => json.CopyTo(answer), cancellationToken);
        try
        {
            return JsonElement.Parse(answer.ToArray());
        }
        catch (JsonException)
        {
            throw Unreadable(input.Name, "ffprobe's description of it is garbled");
        }
    }

    private static JsonElement? Member(JsonElement parent, string name) => parent.TryGetProperty(name, out var member) ? member : null;

    private static JsonElement[] Items(JsonElement parent, string name) =>
        Member(parent, name) is { } list ? [.. list.EnumerateArray()] : [];

    /// <summary>A positive number, written plainly or as a ratio. ffprobe writes 0, 0/0 or nothing for what it does not know.</summary>
    private static double? Number(JsonElement parent, string name)
    {
        var parts = (Member(parent, name)?.ToString() ?? "").Split('/', ':')
            .Select(part => double.TryParse(part, CultureInfo.InvariantCulture, out var number) ? number : 0).ToArray();
        var value = parts.Length == 2 ? parts[0] / parts[1] : parts[0];
        return value > 0 && double.IsFinite(value) ? value : null;
    }
}

/// <summary>What a player needs besides the pixels: frames a second, and a pixel's width over its height.</summary>
internal readonly record struct VideoTiming(double Rate, double PixelAspect);
