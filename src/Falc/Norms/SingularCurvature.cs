using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Norms;

/// <summary>
/// The curvature of the nuclear or the spectral norm at X = U Σ Vᵀ, held tall, where the rest has singular values ψ. In the basis of
/// U and V it scales symmetric pairs by (ψᵢ − ψⱼ) / (σᵢ − σⱼ), skew ones by (ψᵢ + ψⱼ) / (σᵢ + σⱼ), and what lies outside U by ψⱼ / σⱼ.
/// </summary>
internal sealed class SingularCurvature(Workspace workspace, int rows, int columns) : SpectralCurvature(rows * columns)
{
    private readonly int _short = Math.Min(rows, columns);
    private readonly FullSvd _svd = new(workspace, Math.Max(rows, columns), Math.Min(rows, columns));
    private readonly double[] _rests = new double[Math.Min(rows, columns)];
    private readonly NativeBuffer _rotated = workspace.NewBuffer();
    private readonly NativeBuffer _core = workspace.NewBuffer();

    /// <summary>The singular values above the level, which come first.</summary>
    private int _above;
    private double _level;
    private bool _isNuclear;

    /// <summary>Whether the level moves with the values above it, as the spectral norm's does.</summary>
    private bool _isLevelTied;

    public override double Work => (0.25 * Diagonal.Length * _short) + (6.0 * Diagonal.Length) + 500;

    public void Set(ReadOnlySpan<double> x, double step, bool isNuclear)
    {
        _svd.Decompose(Tall(MatrixView.Input(x, rows, columns)));
        var level = _level = isNuclear ? step : L1Norm.ThresholdFor(_svd.Values, step);
        _isNuclear = isNuclear;
        _isLevelTied = !isNuclear && level > 0;
        _above = isNuclear || level > 0 ? Factors.CountAbove(_svd.Values, level) : _short;
        for (var k = 0; k < _short; k++)
            _rests[k] = isNuclear ? Math.Min(_svd.Values[k], level) : Math.Max(_svd.Values[k] - level, 0);
        Array.Fill(Diagonal, Enumerable.Range(0, _short).Average(k => Skew(k, k)));
    }

    protected override void Apply(Gain gain, ReadOnlySpan<double> d, Span<double> destination)
    {
        var context = workspace.Context;
        var rotated = _rotated.Take(_svd.U.Rows, _short);
        var core = _core.Take(_short, _short);
        context.Multiply(Tall(MatrixView.Input(d, rows, columns)), _svd.Vt.T, rotated);
        context.Multiply(_svd.U.T, rotated, core);
        context.Multiply(_svd.U, core, rotated, -1, add: true);
        var tied = 0.0;
        for (var k = 0; k < _above && _isLevelTied; k++)
            tied += core[k, k] / _above;
        for (var j = 0; j < _short; j++)
        {
            var outside = rotated.Values.Slice(j * rotated.Rows, rotated.Rows);
            Vectors.Scale(rows == columns ? 0 : gain.Of(Skew(j, j)), outside, outside);
            for (var i = 0; i < j; i++)
            {
                var symmetric = gain.Of(Symmetric(i, j)) * (core[i, j] + core[j, i]) / 2;
                var skew = gain.Of(Skew(i, j)) * (core[i, j] - core[j, i]) / 2;
                (core[i, j], core[j, i]) = (symmetric + skew, symmetric - skew);
            }

            var shared = j < _above ? tied : 0;
            core[j, j] = (gain.Of(Slope(j)) * (core[j, j] - shared)) + (gain.Of(0) * shared);
        }

        context.Multiply(_svd.U, core, rotated, add: true);
        context.Multiply(rotated, _svd.Vt, Tall(new MatrixView(destination, rows, columns)));
    }

    private static MatrixView Tall(MatrixView a) => a.Rows >= a.Columns ? a : a.T;

    private double Slope(int k) => k < _above != _isNuclear ? 1 : _isNuclear ? Near(_svd.Values[k] - _rests[k]) : 0;

    private double Symmetric(int i, int j) =>
        _isNuclear ? Between(_svd.Values[i] - _level, _svd.Values[j] - _level)
        : i < _above == j < _above ? Slope(i)
        : Math.Clamp((_rests[i] - _rests[j]) / (_svd.Values[i] - _svd.Values[j]), 0, 1);

    private double Skew(int i, int j) =>
        _svd.Values[i] + _svd.Values[j] > 0 ? (_rests[i] + _rests[j]) / (_svd.Values[i] + _svd.Values[j]) : Slope(i);
}
