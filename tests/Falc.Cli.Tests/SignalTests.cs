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

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no SIGTERM to send." : null;
    }
}
