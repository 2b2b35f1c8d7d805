namespace Falc.Cli.Tests;

/// <summary>What is left after a kill, a closed terminal or a failed write.</summary>
public class SurvivalTests : ProcessTest
{
    private const string Pcp = "pcp ~/planted/data.npy";

    /// <summary>The runtime maps its code through a file, which a limit on file sizes would forbid.</summary>
    private const string SmallFiles = "ulimit -f 16; DOTNET_EnableWriteXorExecute=0 exec $FALC";

    public SurvivalTests() => Solve("generate pcp --rows 200 --noise 0.1 -o ~/planted");

    [LinuxFact]
    public async Task AKilledSolveResumesThoughItCommittedNothing()
    {
        Solve("generate complete --rows 800 --rank 15 -o ~/cells");
        Solve("generate bp --rows 200 --noise 0.1 -o ~/signal");
        foreach (var line in (string[])[Pcp, "complete ~/cells/data.mtx", "bp ~/signal/a.npy ~/signal/b.npy"])
        {
            await Kill(line);
            AssertRefused("unfinished run of", Words("solve samples/dct.json --resume ~/results"));
            Assert.DoesNotContain("state", Solve($"{line} --resume ~/results").Error);
            Assert.Equal(("optimal", 0), (Status(), Directory.GetFiles(Results, ".falc-state*").Length));
            Directory.Delete(Results, recursive: true);
        }
    }

    [LinuxFact]
    public async Task ARankThatOutgrowsTheMemoryInSmallStepsEndsWithAnEstimate()
    {
        Solve("generate pcp --rows 1200 --rank 1 --noise 100 -o ~/noise");
        var job = Start("pcp ~/noise/data.npy", $"DOTNET_GCTotalPhysicalMemory={170 << 20:x} exec $FALC");
        Assert.Matches("of this (size and )?rank needs about", await job.StandardError.ReadToEndAsync());
        await job.WaitForExitAsync();
        Assert.Equal(ExitCode.BadInput, job.ExitCode);
    }

    [LinuxFact]
    public async Task EarlierResultsStayWholeBesideAKilledSolve()
    {
        Solve(Pcp);
        var report = Report().ToString();
        await Kill($"{Pcp} --force");
        Assert.Equal((report, 200), (Report().ToString(), Values("low-rank").Rows));
        Solve($"{Pcp} --resume ~/results --force");
        Assert.DoesNotContain("anew", Warnings());
    }

    [LinuxFact]
    public async Task ARerunKeepsTheStateUntilARunFinishes()
    {
        await Kill(Pcp);
        var state = await File.ReadAllBytesAsync(StateOf("pcp"));
        Assert.Contains("holds the state of an unfinished run", Solve("pcp ~/absent.csv", ExitCode.BadInput).Error);
        Assert.Equal(state, await File.ReadAllBytesAsync(StateOf("pcp")));

        var aside = Path.Join(Results, ".falc-unfinished-1");
        Assert.Contains($"is now in {aside}", Solve($"{Pcp} --max-iterations 3 --save-every 1e-9", ExitCode.Limit).Error);
        Assert.Equal(state, await File.ReadAllBytesAsync(Path.Join(aside, Path.GetFileName(StateOf("pcp")))));
        Assert.False(File.Exists(StateOf("pcp")));

        Assert.DoesNotContain("anew", Solve($"{Pcp} --resume {aside} --force").Error);
        Assert.False(Directory.Exists(aside));
    }

    [LinuxFact]
    public async Task AClosedTerminalLeavesTheBestIterate()
    {
        var terminal = Start($"{Pcp} {Endless} --verbose", "exec script -qc \"exec $FALC\" /dev/null >/dev/null");
        await Until(() => File.Exists(StateOf("pcp")));
        terminal.Kill();
        await Until(() => File.Exists(Path.Join(Results, "report.json")) && !File.Exists(PathOf(".results.falc-lock")));
        Assert.Equal(("cancelled", 200), (Status(), Values("low-rank").Rows));
    }

    [LinuxFact]
    public async Task MessagesThatCannotBeWrittenDoNotCostTheResult()
    {
        var falc = Start($"{Pcp} {Endless} --verbose", "exec $FALC 2>/dev/full");
        await Until(() => File.Exists(StateOf("pcp")));
        await Send("HUP", falc);
        await Until(() => falc.HasExited);
        Assert.Equal((ExitCode.Interrupted, "cancelled"), (falc.ExitCode, Status()));
    }

    [LinuxFact]
    public async Task UnderNohupAHangupIsIgnored()
    {
        var falc = Start($"{Pcp} {Endless}", "exec nohup $FALC");
        await Until(() => File.Exists(StateOf("pcp")));
        await Send("HUP", falc);
        for (var saves = 0; saves < 5; saves++)
        {
            File.Delete(StateOf("pcp"));
            await Until(() => File.Exists(StateOf("pcp")) || falc.HasExited);
        }

        Assert.False(falc.HasExited);
    }

    [LinuxFact]
    public async Task AFileBeyondTheLimitIsNamedAndAFailedSaveIsOnlyAWarning()
    {
        var falc = Start($"{Pcp} --save-every 1e-9", SmallFiles);
        var errors = await falc.StandardError.ReadToEndAsync();
        await falc.WaitForExitAsync();
        Assert.Equal(ExitCode.BadInput, falc.ExitCode);
        Assert.Single(errors.Split('\n'), line => line.Contains($"{StateOf("pcp")} cannot be written", StringComparison.Ordinal));
        Assert.Contains($"falc: {Path.Join(Results, "low-rank.npy")} cannot be written: it is larger than", errors);
        Assert.False(Path.Exists(Results));
    }

    [LinuxFact]
    public async Task AStreamedFileIsNamedByItsFinalPath()
    {
        var errors = await Start("background samples/clip --matrices", SmallFiles).StandardError.ReadToEndAsync();
        Assert.Matches($@"falc: {Results}/\w+\.npy cannot be written: it is larger than", errors);
    }

    [Fact]
    public void GenerateSaysWhereItMovedAUsersFile()
    {
        Solve("generate pcp --rows 20 --format csv");
        var mine = Path.Join(Results, "data.npy");
        Save("results/data.npy", "mine");
        Assert.Contains($"Your {mine} is now {mine}.kept", Solve("generate pcp --rows 20 --force").Error);
    }

    [Fact]
    public void ForceSaysWhereItMovedAUsersFile()
    {
        Solve($"{Pcp} --format csv");
        Save("results/u.npy", "mine");
        var mine = Path.Join(Results, "u.npy");
        Assert.Contains($"Your {mine} is now {mine}.kept", Solve($"{Pcp} --force").Error);
        Assert.Equal("mine", File.ReadAllText(mine + ".kept"));
    }

    private async Task Kill(string line)
    {
        var falc = Start($"{line} {Endless}");
        await Until(() => File.Exists(StateOf(line.Split(' ')[0])));
        falc.Kill();
        await falc.WaitForExitAsync();
    }
}
