using BenchmarkDotNet.Attributes;
using Falc.Interop;

namespace Falc.Benchmarks;

/// <summary>The cost of a checked call into the core, on inputs so small that there is next to no arithmetic.</summary>
public class InteropBenchmarks
{
    private readonly double[] _cells = [1, 2, 3, 4];
    private readonly double[] _product = new double[4];
    private NativeContext _context = null!;

    [GlobalSetup]
    public void Setup() => _context = new NativeContext(Environment.ProcessorCount);

    [GlobalCleanup]
    public void Cleanup() => _context.Dispose();

    [Benchmark(Baseline = true)]
    public double ManagedDotOf4()
    {
        var sum = 0.0;
        foreach (var cell in _cells)
            sum += cell * cell;
        return sum;
    }

    [Benchmark]
    public double NativeDotOf4() => Vectors.Dot(_cells, _cells);

    [Benchmark]
    public long CallWithSafeHandle() => _context.Handoffs;

    [Benchmark]
    public void ProductOf2By2() => _context.Multiply(new(_cells, 2, 2), new(_cells, 2, 2), new(_product, 2, 2));
}
