using System.Diagnostics;
using Falc.Interop;

namespace Falc.Exports.Operations;

/// <summary>Finds what moves in an array of frames: frames × height × width [× channels], or in MATLAB with the frames last.</summary>
internal static class BackgroundOperation
{
    private const string Frames = "frames";

    /// <summary>Single precision holds these sizes, and their products with a frame's count, with room to spare.</summary>
    private const float Largest = 1e30f;

    /// <summary>Two floats and at most one byte for each value, in doubles.</summary>
    private const double Copies = 9.0 / sizeof(double);

    public static void Run(Call call)
    {
        var given = call.Arguments;
        var frames = given.Required(Frames);
        var isFrameLast = given.Dialect.IsMatlab;
        var layout = isFrameLast ? "height × width [× channels] × frames" : "frames × height × width [× channels]";
        Require.That(frames.Axes >= 3, Frames, $"frames has {frames.Axes} axes, and must be {layout}.");
        Require.That(frames.Count > 0, Frames, "frames is empty.");

        // The task's own order, the fastest axis first: channel, column, row, frame.
        var isGrey = frames.Axes == 3;
        var clip = !isFrameLast ? frames.Permuted(3, 2, 1, 0) : isGrey ? frames.Permuted(3, 1, 0, 2) : frames.Permuted(2, 1, 0, 3);
        var (channels, width, height) = (clip.Length(0), clip.Length(1), clip.Length(2));
        var usual = new BackgroundOptions();
        var sensitivity = given.Number(nameof(usual.Sensitivity)) ?? usual.Sensitivity;
        var window = given.Count(nameof(usual.Window)) ?? usual.Window;
        var options = new BackgroundOptions(call.TaskOptions()) { Sensitivity = sensitivity, Window = window };
        MemoryBudget.RequireCells((long)clip.Count, Copies, $"Splitting {clip.Length(3)} frames of {width}×{height}");

        var background = LargeArrays.Uninitialized<float>((int)clip.Count);
        var foreground = LargeArrays.Uninitialized<float>((int)clip.Count);
        var mask = new byte[background.Length / channels];
        var activity = new List<double>();
        using var task = new BackgroundSubtraction(height, width, channels, Keep, options with { TimeLimit = null });
        var result = task.Finish(Feed(call, task, clip, options.TimeLimit));

        int[] lengths = [channels, width, height, activity.Count];
        int[] pixels = isFrameLast ? [2, 1, 3] : [3, 2, 1];
        int[] values = isGrey ? pixels : isFrameLast ? [2, 1, 0, 3] : [3, 2, 1, 0];
        call.Answer(result)
            .Array("Mask", RawType.Bool, mask.AsMemory(), [1, width, height, activity.Count], pixels)
            .Array("Background", RawType.Float32, background.AsMemory(), lengths, values)
            .Array("Foreground", RawType.Float32, foreground.AsMemory(), lengths, values)
            .Vector("Activity", activity)
            .Number(nameof(result.MovingShare), result.MovingShare)
            .Count(nameof(result.Rank), result.Rank)
            .Number(nameof(result.Noise), result.Noise)
            .Count(nameof(result.Restarts), result.Restarts);

        void Keep(FrameSplit split)
        {
            var index = (int)split.Index;
            split.Background.CopyTo(background.AsSpan(index * split.Frame.Length));
            split.Foreground.CopyTo(foreground.AsSpan(index * split.Frame.Length));
            var marks = mask.AsSpan(index * split.Mask.Length, split.Mask.Length);
            split.Mask.Replace(marks, byte.MaxValue, (byte)1);
            activity.Add(split.MovingShare);
        }
    }

    /// <summary>Pushes frames until they end, or until a reason to stop, which it returns.</summary>
    private static SolverStatus? Feed(Call call, BackgroundSubtraction task, Tensor clip, TimeSpan? limit)
    {
        var started = Stopwatch.GetTimestamp();
        var length = (int)(clip.Count / clip.Length(3));
        var bytes = clip.Type == RawType.UInt8 ? new byte[length] : null;
        var floats = new float[bytes is null ? length : 0];
        for (var index = 0; index < clip.Length(3); index++)
        {
            if (call.Cancellation.IsCancellationRequested)
                return SolverStatus.Cancelled;
            if (Stopwatch.GetElapsedTime(started) > limit)
                return SolverStatus.TimeLimit;
            var frame = clip.Length(0) == 1 ? clip.Sliced(3, index, 1).Permuted(1, 2) : clip.Sliced(3, index, 1);
            if (bytes is not null)
            {
                frame.CopyTo(bytes.AsSpan());
                task.Push(bytes);
                continue;
            }

            frame.CopyTo(floats.AsSpan());
            if (Array.Exists(floats, value => Math.Abs(value) > Largest))
                throw new ArgumentException($"Frame {index} (counted from 0) has a value beyond ±{Largest:0e0}.");
            task.Push(floats);
        }

        return null;
    }
}
