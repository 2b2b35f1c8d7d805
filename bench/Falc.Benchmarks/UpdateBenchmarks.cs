using BenchmarkDotNet.Attributes;
using Falc.Interop;

namespace Falc.Benchmarks;

/// <summary>Robust PCA's fused update against the same state change in separate passes, which skip all but one of its sums.</summary>
public class UpdateBenchmarks
{
    private static readonly Split Clipping = new(DeadZone: 0, Contraction: 1, Bound: 0.1, Rescale: 1, Nonnegative: 0);
    private NativeContext _context = null!;
    private Matrix _data = null!;
    private Matrix _left = null!;
    private Matrix _right = null!;
    private Matrix _state = null!;
    private Matrix _rest = null!;

    public static IEnumerable<int> Sizes => Instances.IsQuick ? [100] : [500, 2000];

    [ParamsSource(nameof(Sizes))]
    public int N { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        (_context, _data, _state, _rest) = (new(Environment.ProcessorCount), Instances.Corrupted(N), new(N, N), new(N, N));
        (_left, _right) = (Instances.Gaussian(N, N / 20, 1), Instances.Gaussian(N / 20, N, 2));
    }

    [GlobalCleanup]
    public void Cleanup() => _context.Dispose();

    [Benchmark(Baseline = true)]
    public double SeparatePasses()
    {
        _context.Multiply(_left.View, _right.View, _rest.View);
        Vectors.Combine(1, _data.Values, -1, _rest.Values, _rest.Values);
        Vectors.Clip(_state.Values, -Clipping.Bound, Clipping.Bound, _state.Values);
        Vectors.Add(1, _rest.Values, _state.Values);
        return Vectors.AbsoluteSum(_rest.Values);
    }

    [Benchmark]
    public double Fused() => new PanelSource(_data.View, _state.Values, Clipping, SourceKind.Argument)
        .Update(_context, default, _left.View, _right.View, relaxation: 1, Clipping).OutlierSum;
}
