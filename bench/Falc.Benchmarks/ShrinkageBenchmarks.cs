using BenchmarkDotNet.Attributes;
using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Benchmarks;

/// <summary>One singular value shrinkage of the paper's matrix by each route. Set-up fails unless all agree with gesdd to 1e-10.</summary>
public class ShrinkageBenchmarks
{
    private Workspace _workspace = null!;
    private Shrinker _shrinker = null!;
    private Factors _factors = null!;
    private Matrix _data = null!;

    public static IEnumerable<int> Sizes => Instances.IsQuick ? [100] : [500, 1000];

    [ParamsSource(nameof(Sizes))]
    public int N { get; set; }

    /// <summary>Between the planted singular values, which are near n, and those of the outliers.</summary>
    private double Threshold => N / 5.0;

    [GlobalSetup]
    public void Setup()
    {
        _workspace = new Workspace(Environment.ProcessorCount) { Accuracy = 1e-10 };
        (_shrinker, _factors, _data) = (new(_workspace, N, N), new(_workspace, N, N), Instances.Corrupted(N));
        var (exact, found) = (new Matrix(N, N), new Matrix(N, N));
        Gesdd();
        _factors.Expand(exact.View);
        foreach (var route in new Func<bool>[] { Gram, WarmPartial })
        {
            var isDone = route();
            _factors.Expand(found.View);
            Vectors.Add(-1, exact.Values, found.Values);
            if (!isDone || Vectors.Norm(found.Values) > 1e-10 * Vectors.Norm(exact.Values))
                throw new InvalidOperationException($"{route.Method.Name} disagrees with gesdd.");
        }
    }

    [GlobalCleanup]
    public void Cleanup() => _workspace.Dispose();

    [Benchmark(Baseline = true)]
    public void Gesdd() => _shrinker.ByFullSvd(new PanelSource(_data.View), Threshold, _factors);

    [Benchmark]
    public bool Gram() => _shrinker.TryGram(new PanelSource(_data.View), Threshold, _factors);

    [Benchmark]
    public bool WarmPartial() => _shrinker.Partial.TryShrink(new PanelSource(_data.View), Threshold, N, _factors);
}
