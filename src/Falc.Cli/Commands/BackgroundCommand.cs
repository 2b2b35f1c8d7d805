using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Media;

namespace Falc.Cli.Commands;

/// <summary><c>falc background</c>: what moves in a video.</summary>
internal sealed class BackgroundCommand : Command
{
    private const string StandardInput = "-";

    /// <summary>Single precision holds these sizes, and their products with a frame's count, with room to spare.</summary>
    private const float Largest = 1e30f;

    /// <summary>A header's count of frames is often a few too high.</summary>
    private const double MostlyThere = 0.95;
    private readonly Argument<string> _frames =
        new("FRAMES") { Description = "A video, a folder of images, an array of frames, or - for a live stream on standard input." };
    private readonly Option<double?> _sensitivity =
        NumberOption.Positive("--sensitivity", "Above 1 finds fainter things, and below 1 marks less noise. Default: 1.");
    private readonly Option<int?> _window = NumberOption.Count(
        "--window",
        $"The frames that the background remembers. What stops for half as long joins it. Default: {new BackgroundOptions().Window}.",
        least: BackgroundSubtraction.ShortestWindow);
    private readonly Option<bool> _matrices =
        new("--matrices") { Description = "Also write the exact values of a video's or a folder's results, as arrays." };
    private readonly Option<bool> _allowDamage =
        new("--allow-damage") { Description = "Go on with what can be decoded of a damaged video, as for a live stream." };
    private readonly Option<FrameSize?> _frameSize =
        MediaOptions.SizeOption("--frame-size", "The size of the frames that are the columns of a plain matrix.");
    private readonly MediaOptions _media = new();
    private readonly SolveOptions _solve;
    private readonly InputOptions _reading;

    public BackgroundCommand()
        : base("background", "Find what moves in a video of any length: write its masks, its background and its foreground.")
    {
        Arguments.Add(_frames);
        this.AddOptions(_sensitivity, _window, _matrices, _allowDamage);
        _solve = new SolveOptions(this, isTask: true);
        _media.AddTo(this);
        Options.Add(_frameSize);
        _reading = new InputOptions(this);
        this.WithExamples("falc background clip.mp4 --report", "falc background frames --colour --sensitivity 1.5");
        SetAction(Run);
    }

    /// <summary>Pushes frames until they end, or until a reason to stop, which it returns.</summary>
    private static SolverStatus? Feed(
        FrameReader reader, BackgroundSubtraction task, FrameProgress progress, string path, bool allowsDamage)
    {
        var bytes = new byte[reader.Style.Shape.Length];
        float[]? floats = null;
        for (var position = 0; reader.MoveNext() && (allowsDamage || reader.Damage is null); position++)
        {
            if (reader.IsDeep)
            {
                reader.CopyPixelsTo(floats ??= new float[bytes.Length]);
                if (Array.FindIndex(floats, value => Math.Abs(value) > Largest) is >= 0 and var index)
                {
                    throw new UsageException(
                        Summary.Text($"{path}: {reader.NameOf(position)} has a value beyond ±{Largest:0e0}, at index {index}."));
                }

                task.Push(floats);
            }
            else
            {
                reader.CopyPixelsTo(bytes);
                task.Push(bytes);
            }

            if (progress.Stop is { } stop)
                return stop;
        }

        return allowsDamage || reader.Damage is null
            ? progress.Stop is SolverStatus.Cancelled ? SolverStatus.Cancelled : null
            : throw new UsageException($"{reader.Damage} Add --allow-damage to use what can be decoded.");
    }

    private static VideoInput OpenStandardInput(TimeSpan? timeLimit) => Console.IsInputRedirected && !Interop.StandardInput.IsClosed
        ? new VideoInput("standard input", Console.OpenStandardInput(), timeLimit)
        : throw new UsageException("FRAMES is -, but nothing is piped to standard input.");

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_frames);
        using var job = new Job(parsed, _solve, path);
        job.UseLooseDefaults();
        var live = path == StandardInput ? OpenStandardInput(job.Solver.TimeLimit) : null;
        try
        {
            return Split(parsed, job, path, live);
        }
        catch (MatrixFormatException) when (live is { RanOutOfTime: true })
        {
            parsed.InvocationConfiguration.Error.WriteLine($"falc: {live.Name} gave no frame within --time-limit. Nothing was written.");
            return ExitCode.Limit;
        }
    }

    private int Split(ParseResult parsed, Job job, string path, VideoInput? live)
    {
        using var input = Open(parsed, job, path, live);
        var reader = input.Reader;
        if (reader is VideoReader video)
            video.OutlivesDecoder = true;
        var progress = job.FollowFrames(reader.Count);
        var options = new BackgroundOptions(job.Solver with { TimeLimit = null });
        options = options with
        {
            Sensitivity = parsed.GetValue(_sensitivity) ?? options.Sensitivity,
            Window = parsed.GetValue(_window) ?? options.Window,
        };
        using var sink = new BackgroundSink(input, job.OutputsLike(input.OutputFormat), parsed.GetValue(_matrices), progress);
        var shape = reader.Style.Shape;
        using var task = new BackgroundSubtraction(shape.Height, shape.Width, shape.Channels, sink.Take, options);
        var stop = Feed(reader, task, progress, path, parsed.GetValue(_allowDamage) || live is not null);
        var answer = task.Finish(stop ?? (live is { RanOutOfTime: true } ? SolverStatus.TimeLimit : null));
        if (answer.Frames == 0)
            job.Cancellation.ThrowIfCancellationRequested();
        sink.Finish();
        if (reader.Damage is { } damage)
        {
            job.Warn(damage);
        }
        else if (answer.Status == SolverStatus.Optimal && answer.Frames < MostlyThere * reader.Count)
        {
            job.Warn(
                $"{path} promises {reader.Count} frames and holds {answer.Frames}. The times in activity.csv take no gaps into account.");
        }

        return job.Finish("Finding what moves", input.OutputFormat, answer, (result, outputs) =>
        {
            var page = new BackgroundPage(result, sink.Activity, reader);
            outputs.Rank = result.Rank;
            outputs.Details.AddRange(
                ("frames", result.Frames), ("movingShare", result.MovingShare), ("noise", result.Noise), ("restarts", result.Restarts));
            outputs.Headline = page.Headline;
            outputs.Findings.AddRange(page.Findings());
            outputs.Task = page.Build;
        });
    }

    private FrameInput Open(ParseResult parsed, Job job, string path, VideoInput? live)
    {
        var selection = _media.Read(parsed);
        if (live is not null)
            return FrameInput.OpenStream(job, live, selection);
        return FrameInput.OpenMedia(job, path, selection) ?? (Clip.IsMedia(path)
            ? throw new UsageException($"{path} is one image, in which nothing can move. Give a video, or the folder of its frames.")
            : FrameInput.OpenArray(job, path, _reading.ToReadOptions(parsed), selection, parsed.GetValue(_frameSize)));
    }
}
