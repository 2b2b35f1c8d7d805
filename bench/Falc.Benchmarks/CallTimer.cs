using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Falc.Benchmarks;

/// <summary>C#'s side of bench/calls.py: the median seconds of warm robust PCA solves of a square matrix from a file of doubles.</summary>
internal static class CallTimer
{
    public static void Print(string path, int runs)
    {
        var cells = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(path).AsSpan());
        var size = (int)Math.Sqrt(cells.Length);
        var data = Matrix.FromColumnMajor(cells, size, size);
        var seconds = new double[2 * runs];
        for (var k = 0; k < seconds.Length; k++)
        {
            var started = Stopwatch.GetTimestamp();
            RobustPca.Solve(data);
            seconds[k] = Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        Console.WriteLine(seconds.Skip(runs).Order().ElementAt(runs / 2));
    }
}
