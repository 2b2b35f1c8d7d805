using BenchmarkDotNet.Attributes;

namespace Falc.Benchmarks;

/// <summary>Whole solves through the public API in a warm process. Only managed allocations are counted.</summary>
public class SolveBenchmarks
{
    private Matrix _data = null!;
    private SparseMatrix _cells = null!;
    private ILinearOperator _sensing = null!;
    private Matrix _measurements = null!;

    public static IEnumerable<int> Sizes => [Instances.Size(500)];

    /// <summary>The side of the matrices. Basis pursuit has 2n rows, 8n columns and n / 5 nonzeros.</summary>
    [ParamsSource(nameof(Sizes))]
    public int N { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        (_data, _cells) = (Instances.Corrupted(N), Instances.Sample(Instances.LowRank(N, N / 100), 0.2));
        (_sensing, _measurements) = (LinearOperator.Dense(Instances.Gaussian(2 * N, 8 * N, 1)), new Matrix(2 * N, 1));
        var signal = new double[8 * N];
        var values = Instances.Gaussian(8 * N, 1, 2).Values;
        foreach (var cell in Instances.Choose(8 * N, N / 5, 3))
            signal[cell] = values[cell];
        _sensing.Apply(signal, _measurements.Values);
    }

    [Benchmark]
    public double Pcp() => Proven(RobustPca.Solve(_data, new() { Tolerance = 5e-9 }));

    [Benchmark]
    public double StablePcp() => Proven(RobustPca.Solve(_data, new() { Noise = 1e-4, NoiseNorm = NoiseNorm.LInfinity }));

    [Benchmark]
    public double Completion() => Proven(MatrixCompletion.Solve(_cells));

    [Benchmark]
    public double DenseBasisPursuit() => Proven(BasisPursuit.Solve(_sensing, _measurements, new() { Tolerance = 1e-8 }));

    private static double Proven(SolverResult result) =>
        result.Status == SolverStatus.Optimal ? result.Objective : throw new InvalidOperationException($"Ended as {result.Status}.");
}
