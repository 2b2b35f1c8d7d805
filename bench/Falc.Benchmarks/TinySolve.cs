using System.Diagnostics;
using Falc.Models;
using Falc.Solver;

namespace Falc.Benchmarks;

/// <summary>The warm time of small robust PCA solves, and how often they share work with another thread.</summary>
internal static class TinySolve
{
    public static void Print()
    {
        Console.WriteLine("| PCP, warm | status | steps | median | fastest | thread hand-offs |\n|---|---|--:|--:|--:|--:|");
        foreach (var size in new[] { 20, 50, 200 })
        {
            var data = Instances.Corrupted(size);
            var result = RobustPca.Solve(data);
            double[] times = [.. Enumerable.Range(0, Instances.IsQuick ? 5 : 201).Select(_ => Milliseconds(data)).Order()];
            Console.WriteLine(
                $"| {size}×{size} | {result.Status} | {result.Iterations} | {times[times.Length / 2]:F2} ms | {times[0]:F2} ms "
                + $"| {Handoffs(data)} |");
        }
    }

    private static double Milliseconds(Matrix data)
    {
        var start = Stopwatch.GetTimestamp();
        RobustPca.Solve(data);
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>The public call hides its context, so this runs the same model in one that can be read.</summary>
    private static long Handoffs(Matrix data)
    {
        var options = new RobustPcaOptions();
        using var run = new Run(options, CancellationToken.None);
        var model = new RobustPcaModel(run, new ScaledData(data, nameof(data)), 1 / Math.Sqrt(data.Rows), options);
        AugmentedLagrangian.Solve(model, new AdaptiveSchedule(), run);
        model.KeptFactors().Expand(run.Workspace.Context, new Matrix(data.Rows, data.Columns).View);
        return run.Workspace.Context.Handoffs;
    }
}
