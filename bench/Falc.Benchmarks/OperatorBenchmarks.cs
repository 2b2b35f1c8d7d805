using BenchmarkDotNet.Attributes;
using Falc.Operators;
using Falc.Solver;

namespace Falc.Benchmarks;

/// <summary>One product with A and one with its transpose, for operators of one shape. The sparse one holds 1% of the cells.</summary>
public class OperatorBenchmarks
{
    private Workspace _workspace = null!;
    private Operator _dense = null!;
    private Operator _sparse = null!;
    private Operator _dct = null!;
    private Matrix _x = null!;
    private double[] _image = null!;
    private double[] _back = null!;

    public static IEnumerable<int> Sizes => [Instances.Size(1024)];

    [ParamsSource(nameof(Sizes))]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var columns = 4 * Rows;
        var matrix = Instances.Gaussian(Rows, columns, 1);
        _workspace = new Workspace(Environment.ProcessorCount);
        _dense = (Operator)LinearOperator.Dense(matrix);
        _sparse = (Operator)LinearOperator.Sparse(Instances.Sample(matrix, 0.01));
        _dct = (Operator)LinearOperator.SubsampledDct(columns, Instances.Choose(columns, Rows, 2));
        (_x, _image, _back) = (Instances.Gaussian(columns, 1, 3), new double[Rows], new double[columns]);
    }

    [GlobalCleanup]
    public void Cleanup() => _workspace.Dispose();

    [Benchmark(Baseline = true)]
    public void Dense() => ThereAndBack(_dense);

    [Benchmark]
    public void Sparse() => ThereAndBack(_sparse);

    [Benchmark]
    public void Dct() => ThereAndBack(_dct);

    private void ThereAndBack(Operator map)
    {
        map.Forward(_workspace, _x.Values, _image);
        map.Adjoint(_workspace, _image, _back);
    }
}
