using System.Diagnostics;

namespace Falc.Cli.Tests;

/// <summary>The base of tests that run the program as a process of its own, through a shell.</summary>
public abstract class ProcessTest : SolvingTest
{
    /// <summary>Options under which a solve goes on until it is stopped, and saves its state all the while.</summary>
    protected const string Endless = "--tol 1e-300 --gap 1e-300 --save-every 0.01";
    private readonly List<Process> _started = [];

    /// <summary>Waits for something that must come. The limit only keeps a broken test from hanging.</summary>
    protected static async Task Until(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (!condition())
            await Task.Delay(10, patience.Token);
    }

    protected static async Task Send(string signal, Process target)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {target.Id}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Runs a shell line, in which $FALC runs the program with the words of <paramref name="line"/>.</summary>
    protected Process Start(string line, string shell = "exec $FALC")
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var words = string.Join(' ', Words(line).Prepend(Shipped("Falc.Cli.dll")).Prepend(host).Select(word => $"'{word}'"));
        Save("falc.sh", $"exec {words}\n");
        var start = new ProcessStartInfo("sh", ["-c", shell]) { WorkingDirectory = Folder, Environment = { ["FALC"] = "sh falc.sh" } };
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _started.Add(Process.Start(start)!);
        return _started[^1];
    }

    protected string StateOf(string command) => Path.Join(Results, $".falc-state-{command}.npy");

    protected override void Restore()
    {
        foreach (var process in _started)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }
    }
}
