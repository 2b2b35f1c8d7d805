using System.Diagnostics;

namespace Falc.Cli.Tests;

/// <summary>The program under Open MPI's mpirun, with all ranks on this machine and in shared memory.</summary>
public class MpiTests : ProcessTest
{
    private const string Launcher = "exec mpirun --allow-run-as-root --oversubscribe --bind-to none --host localhost:4 "
        + "--mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo";

    [LinuxFact]
    public async Task UnlikeRanksGiveTheAnswerOfOneProcess()
    {
        const string Line = "complete samples/ratings.csv --center --noise 25";
        Solve($"{Line} -o ~/alone");
        var job = Start($"{Line} --mpi --json", $"export TERM=xterm; {Launcher} -n 2 $FALC : -n 1 env FALC_ISA=baseline $FALC");
        await End(job, ExitCode.Success);
        Assert.Equal(await File.ReadAllTextAsync(Path.Join(Results, "report.json")), await job.StandardOutput.ReadToEndAsync());
        Assert.Equal(3, Figure("ranks"));
        AssertClose(Values("singular-values", "alone"), Values("singular-values"), 0.05);
        Assert.Equal(Data("u", "alone").RowLabels, Data("u").RowLabels);
    }

    [LinuxFact]
    public async Task BadInputOnOneRankGetsOneMessage()
    {
        SaveChanged("data.npy", new Matrix(40, 3), (row, column, _) => (row, column) == (38, 1) ? double.PositiveInfinity : row);
        var errors = await End(Start("pcp ~/data.npy --mpi", $"{Launcher} -n 2 $FALC"), ExitCode.BadInput);
        Assert.EndsWith(
            "with NaN.", Assert.Single(errors.Split('\n'), line => line.Contains("row 39, column 2")), StringComparison.Ordinal);
        Assert.False(Path.Exists(Results));
    }

    [LinuxFact]
    public async Task AfterAKilledRankOtherRanksGoOnFromTheSavedState()
    {
        Succeed("generate", "pcp", "--rows", "900", "--columns", "60", "--noise", "0.1", "-o", PathOf("planted"));
        Solve("pcp ~/planted/data.npy -o ~/alone");
        const string Line = "pcp ~/planted/data.npy --mpi";
        var job = Start($"{Line} {Endless}", $"{Launcher} -n 2 sh -c \"echo \\$\\$ > rank\\$OMPI_COMM_WORLD_RANK; exec $FALC\"");
        await Until(() => File.Exists(StateOf("pcp")) || job.HasExited);
        using (var rank = Process.GetProcessById(int.Parse(await File.ReadAllTextAsync(PathOf("rank1")), provider: null)))
            rank.Kill();
        await Until(() => job.HasExited);
        Assert.False(File.Exists(Path.Join(Results, "report.json")));

        var errors = await End(Start($"{Line} --resume ~/results", $"{Launcher} -n 4 $FALC"), ExitCode.Success);
        Assert.DoesNotContain("anew", errors, StringComparison.Ordinal);
        AssertClose(Values("low-rank", "alone"), Values("low-rank"), 0.05);
        Assert.False(File.Exists(StateOf("pcp")));
    }

    private static async Task<string> End(Process job, int code)
    {
        var errors = job.StandardError.ReadToEndAsync();
        await Until(() => job.HasExited);
        Assert.True(job.ExitCode == code, $"Exit code {job.ExitCode}: {await errors}");
        return await errors;
    }
}
