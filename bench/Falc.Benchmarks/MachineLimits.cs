using System.Diagnostics;
using Falc.Interop;

namespace Falc.Benchmarks;

/// <summary>The best rates of arithmetic and of memory traffic on all threads. The script compare.py reads this table.</summary>
internal static class MachineLimits
{
    public static void Print()
    {
        Console.WriteLine("| limit | rate |\n|---|--:|");
        Console.WriteLine($"| GEMM, BLAS | {GemmRate(blasOnly: true):F1} GFLOP/s |");
        Console.WriteLine($"| GEMM, core | {GemmRate(blasOnly: false):F1} GFLOP/s |");
        foreach (var megabytes in Instances.IsQuick ? [1, 16] : new[] { 1, 4, 16, 64, 256, 1024 })
            Console.WriteLine($"| bandwidth over {megabytes} MB | {Bandwidth(megabytes):F1} GB/s |");
    }

    private static double GemmRate(bool blasOnly)
    {
        var size = Instances.Size(1536);
        using var context = new NativeContext(Environment.ProcessorCount, blasOnly);
        var (a, b, product) = (Instances.Gaussian(size, size, 1), Instances.Gaussian(size, size, 2), new Matrix(size, size));
        return 2e-9 * size * size * size / Fastest(() => context.Multiply(a.View, b.View, product.View));
    }

    /// <summary>Each thread adds one vector of its own to another: two reads and a write for each cell.</summary>
    private static double Bandwidth(int megabytes)
    {
        var threads = Environment.ProcessorCount;
        var (length, passes) = (megabytes * 1_000_000 / 16 / threads, Math.Max(1, Instances.Size(1024) / megabytes));
        var vectors = Enumerable.Range(0, 2 * threads).Select(_ => Enumerable.Repeat(1.0, length).ToArray()).ToArray();
        void Stream(int thread)
        {
            for (var pass = 0; pass < passes; pass++)
                Vectors.Add(1, vectors[2 * thread], vectors[(2 * thread) + 1]);
        }

        return 24e-9 * length * passes * threads / Fastest(() => Parallel.For(0, threads, Stream));
    }

    private static double Fastest(Action work) => Enumerable.Range(0, 7).Min(_ =>
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });
}
