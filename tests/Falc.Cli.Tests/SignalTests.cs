using System.Diagnostics;

namespace Falc.Cli.Tests;

public class SignalTests : SolvingTest
{
    [UnixFact]
    public async Task SigtermWritesTheBestIterateWhichResumes()
    {
        Solve("generate pcp --rows 200 --noise 0.1 -o ~/planted");
        var words = Words("pcp ~/planted/data.npy --tol 1e-300 --gap 1e-300 --verbose");
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var falc = Process.Start(new ProcessStartInfo(host, [Shipped("Falc.Cli.dll"), .. words]) { RedirectStandardError = true })!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        using var cleanUp = patience.Token.Register(falc.Kill);
        while (await falc.StandardError.ReadLineAsync() is { } line && !line.StartsWith("step", StringComparison.Ordinal))
        {
        }

        using var kill = Process.Start("sh", ["-c", $"kill -TERM {falc.Id}"]);
        await falc.StandardError.ReadToEndAsync();
        await falc.WaitForExitAsync();
        Assert.Equal((ExitCode.Interrupted, "cancelled", 200), (falc.ExitCode, Status(), Values("low-rank").Rows));

        Solve("pcp ~/planted/data.npy --resume ~/results --force");
        Assert.Equal("optimal", Status());
        Assert.DoesNotContain("anew", Warnings());
    }

    [UnixFact]
    public async Task CtrlCEndsALiveStreamWithEveryFileWhole()
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(host, [Shipped("Falc.Cli.dll"), .. Words("background - --window 24 --verbose")]);
        start.RedirectStandardInput = start.RedirectStandardError = true;
        using var falc = Process.Start(start)!;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        using var cleanUp = patience.Token.Register(falc.Kill);
        var errors = falc.StandardError;
        var camera = Task.Run(() =>
        {
            var stream = falc.StandardInput.BaseStream;
            stream.Write("YUV4MPEG2 W64 H48 F25:1 Cmono\n"u8);
            for (var frame = 0; frame < 200; frame++)
            {
                stream.Write(
                    [.. "FRAME\n"u8, .. Enumerable.Range(0, 64 * 48).Select(at => (byte)(at % 64 / 8 == frame % 8 ? 255 : at % 99))]);
            }

            stream.Flush();
        });
        while (await errors.ReadLineAsync() is { } line && !line.StartsWith("150 frames", StringComparison.Ordinal))
        {
        }

        // A terminal signals the children too.
        await camera;
        using var kill = Process.Start("sh", ["-c", $"kill -TERM {falc.Id} $(cat /proc/{falc.Id}/task/*/children)"]);
        await errors.ReadToEndAsync();
        await falc.WaitForExitAsync();
        Assert.Equal((ExitCode.Interrupted, "cancelled"), (falc.ExitCode, Status()));
        Assert.InRange(Figure("frames"), 150, 200);
        foreach (var name in (string[])["mask.mkv", "background.mkv", "foreground.mkv"])
            Assert.Equal(Figure("frames"), IO.Media.Clip.Read(Path.Join(Results, name), new(), copies: 1).Data.Columns);
    }

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no SIGTERM to send." : null;
    }
}
