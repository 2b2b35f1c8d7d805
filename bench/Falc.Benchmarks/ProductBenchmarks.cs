using BenchmarkDotNet.Attributes;
using Falc.Interop;

namespace Falc.Benchmarks;

/// <summary>The core's own product against the BLAS, in the shapes of a solve. Without AVX-512 both are the BLAS.</summary>
public class ProductBenchmarks
{
    private NativeContext _core = null!;
    private NativeContext _blas = null!;
    private Matrix _a = null!;
    private Matrix _b = null!;
    private Matrix _product = null!;

    public static IEnumerable<ProductShape> Shapes =>
        Instances.IsQuick ? [new(8, 100, 100)] : [new(32, 500, 500), new(500, 25, 500), new(112, 2000, 2000), new(1000, 1000, 1000)];

    [ParamsSource(nameof(Shapes))]
    public ProductShape Shape { get; set; } = null!;

    [GlobalSetup]
    public void Setup()
    {
        (_core, _blas) = (new(Environment.ProcessorCount), new(Environment.ProcessorCount, blasOnly: true));
        (_a, _b) = (Instances.Gaussian(Shape.Rows, Shape.Inner, 1), Instances.Gaussian(Shape.Inner, Shape.Columns, 2));
        _product = new Matrix(Shape.Rows, Shape.Columns);
    }

    [GlobalCleanup]
    public void Cleanup()
    {
        _core.Dispose();
        _blas.Dispose();
    }

    [Benchmark(Baseline = true)]
    public void Blas() => _blas.Multiply(_a.View, _b.View, _product.View);

    [Benchmark]
    public void Core() => _core.Multiply(_a.View, _b.View, _product.View);

    public sealed record ProductShape(int Rows, int Inner, int Columns)
    {
        public override string ToString() => $"{Rows}×{Inner}×{Columns}";
    }
}
