using Falc.Interop;
using Falc.Solver;

namespace Falc.Norms;

/// <summary>σ₁(X). Its prox is that of the ℓ∞ norm on the singular values.</summary>
internal sealed class SpectralNorm(Workspace workspace, int rows, int columns) : SingularValueNorm(workspace, rows, columns)
{
    private readonly LInfinityNorm _onValues = new();
    private readonly int _shortSide = Math.Min(rows, columns);

    public override int Preference => 1;

    public override double Value(ReadOnlySpan<double> x) => LargestValue(x);

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        var values = Decompose(x);
        var value = _onValues.Prox(values, step, values);
        Rebuild(destination);
        return value;
    }

    public override double Split(ReadOnlySpan<double> x, double step, Span<double> prox, Span<double> rest)
    {
        var level = L1Norm.ThresholdFor(Decompose(x), step);
        SplitAt(x, level, restIsClipped: false, prox, rest);
        if (level == 0)
            prox.Clear();
        return level;
    }

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature) =>
        ((SingularCurvature)curvature).Set(x, step, isNuclear: false);

    public override double? Dual(ReadOnlySpan<double> y) => SumOfValues(y);

    public override double DualRadius(int size) => _onValues.DualRadius(_shortSide);

    protected override void ProjectOntoBall(ReadOnlySpan<double> x, double radius, Span<double> destination)
    {
        var values = Decompose(x);
        Vectors.Clip(values, 0, radius, values);
        Rebuild(destination);
    }
}
