using System.ComponentModel;
using System.Diagnostics;
using Falc.Interop;

namespace Falc.IO.Media;

/// <summary>Runs ffmpeg and ffprobe from PATH, without a shell.</summary>
internal static class Ffmpeg
{
    private const int KeptComplaints = 3;

    /// <summary>The arguments that open a local file, whatever its name, and let it refer to nothing on the network.</summary>
    public static string[] Input(string path) => ["-protocol_whitelist", "file", "-i", Url(path)];

    /// <summary>A path that cannot be taken for an option or a protocol.</summary>
    public static string Url(string path) => "file:" + Path.GetFullPath(path);

    /// <summary>Runs a program and lets <paramref name="drain"/> read its standard output to the end.</summary>
    /// <param name="program">ffmpeg or ffprobe.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="drain">Reads its output.</param>
    /// <param name="cancellationToken">Kills it.</param>
    /// <param name="feed">Writes its standard input on another thread, until the token says that it has ended.</param>
    /// <param name="onComplaint">Gets each error as it is logged.</param>
    public static FfmpegRun Read(
        string program,
        IEnumerable<string> arguments,
        Action<Stream> drain,
        CancellationToken cancellationToken,
        Action<Stream, CancellationToken>? feed = null,
        Action<string>? onComplaint = null) =>
        Run(program, arguments, onComplaint, process =>
        {
            using var ended = new CancellationTokenSource();
            var feeder = Task.Run(() => TryFeed(process, input => feed?.Invoke(input, ended.Token)), CancellationToken.None);
            drain(process.StandardOutput.BaseStream);
            ended.Cancel();
            feeder.Wait(CancellationToken.None);
            return true;
        }, cancellationToken);

    /// <summary>Runs ffmpeg and lets <paramref name="feed"/> write its standard input.</summary>
    public static FfmpegRun Write(IEnumerable<string> arguments, Action<Stream> feed, CancellationToken cancellationToken) =>
        Run("ffmpeg", arguments, null, process =>
        {
            process.BeginOutputReadLine();
            return TryFeed(process, feed);
        }, cancellationToken);

    /// <summary>Finds a program in the given folders only: left to itself, the runtime would also try the current one.</summary>
    public static string Locate(string program, string? searchPath) =>
        (searchPath ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Join(folder.Trim('"'), OperatingSystem.IsWindows() ? program + ".exe" : program))
            .FirstOrDefault(File.Exists)
        ?? throw new MediaException(
            $"Video, GIF, TIFF and WebP files need {program}, which is not on PATH. Install ffmpeg (apt install ffmpeg, " +
            "brew install ffmpeg or winget install ffmpeg), or give the frames as a folder of PNG or JPEG images.");

    private static bool TryFeed(Process process, Action<Stream> feed)
    {
        try
        {
            using var input = process.StandardInput.BaseStream;
            feed(input);
            return true;
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // The pipe breaks when ffmpeg gives up, and its own message says why.
            return false;
        }
    }

    private static FfmpegRun Run(
        string program, IEnumerable<string> arguments, Action<string>? onComplaint, Func<Process, bool> exchange,
            CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var complaints = new List<string>();
        using var process = Start(Locate(program, Environment.GetEnvironmentVariable("PATH")), ["-v", "error", .. arguments]);
        process.ErrorDataReceived += (_, line) =>
        {
            if (string.IsNullOrWhiteSpace(line.Data) || complaints.Count == KeptComplaints)
                return;
            complaints.Add(Tidy(line.Data));
            onComplaint?.Invoke(complaints[^1]);
        };
        process.BeginErrorReadLine();
        try
        {
            using var stop = cancellationToken.Register(() => process.Kill(entireProcessTree: true));
            var complete = exchange(process);
            process.WaitForExit();
            cancellationToken.ThrowIfCancellationRequested();
            return new FfmpegRun(complete && process.ExitCode == 0, [.. complaints.Distinct()], process.ExitCode);
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
        }
    }

    private static Process Start(string executable, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(executable, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };
        start.Environment["AV_LOG_FORCE_NOCOLOR"] = "1";
        try
        {
            return SignalShield.Around(() => Process.Start(start)!);
        }
        catch (Win32Exception error)
        {
            throw new MediaException($"{executable} could not be started: {error.Message}");
        }
    }

    /// <summary>Drops the "[h264 @ 0x55d0]" or the file name that starts a line of the log.</summary>
    private static string Tidy(string line)
    {
        var end = line.StartsWith('[') ? line.IndexOf("] ", StringComparison.Ordinal)
            : line.StartsWith("file:", StringComparison.Ordinal) ? line.LastIndexOf(": ", StringComparison.Ordinal)
            : -1;
        return line[(end + 1)..].Trim().TrimEnd('.');
    }
}

/// <summary>How a run of ffmpeg or ffprobe ended, with the first errors that it logged.</summary>
internal sealed record FfmpegRun(bool Succeeded, IReadOnlyList<string> Complaints, int ExitCode = 0)
{
    /// <summary>On Unix, a process that a signal kills has this exit code plus the signal's number.</summary>
    private const int SignalBase = 128;
    private const int LastSignal = 31;

    public string Reason => Complaints.Count == 0 ? $"ffmpeg {Ending}" : $"ffmpeg says \"{string.Join("; ", Complaints)}\""
        + (SeemsKilled ? $" and {Ending}" : "");

    private bool SeemsKilled => !OperatingSystem.IsWindows() && ExitCode is > SignalBase and <= SignalBase + LastSignal;

    private string Ending => SeemsKilled
        ? $"ended with exit code {ExitCode}, as when signal {ExitCode - SignalBase} kills it"
        : $"ended with exit code {ExitCode} and gave no reason";
}
