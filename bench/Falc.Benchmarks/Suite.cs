using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Falc.Benchmarks;

/// <summary>Runs one class under BenchmarkDotNet, in this process, and prints only its table.</summary>
internal static class Suite
{
    public static void Print<T>()
    {
        var job = (Instances.IsQuick ? Job.Dry : Job.Default.WithWarmupCount(2).WithIterationCount(7))
            .WithIterationTime(TimeInterval.FromMilliseconds(100))
            .WithToolchain(InProcessEmitToolchain.Instance);
        var log = new AccumulationLogger();
        var config = ManualConfig.CreateEmpty()
            .AddJob(job)
            .AddLogger(log)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddDiagnoser(new MemoryDiagnoser(new MemoryDiagnoserConfig(displayGenColumns: false)))
            .HideColumns(Column.Error, Column.Median, Column.RatioSD, Column.AllocRatio)
            .WithArtifactsPath(Path.Join(AppContext.BaseDirectory, "results"))
            .WithOptions(ConfigOptions.DisableLogFile);
        var summary = BenchmarkRunner.Run<T>(config);
        if (summary.Reports.IsEmpty || summary.Reports.Any(report => !report.Success))
            throw new InvalidOperationException($"{typeof(T).Name} failed:\n{log.GetLog()}");

        var table = new AccumulationLogger();
        MarkdownExporter.GitHub.ExportToLog(summary, table);
        foreach (var line in table.GetLog().Split('\n').Where(line => line.StartsWith('|')))
            Console.WriteLine(line.Replace("**", "", StringComparison.Ordinal).Replace("&#39;", "", StringComparison.Ordinal).TrimEnd());
    }
}
