using Falc.Interop;
using Falc.Norms;

namespace Falc.Sets;

/// <summary>
/// The curvature of the semidefinite cone. In the basis of the eigenvectors it scales a symmetric pair by the divided difference of
/// min(λ, 0). It keeps the skew part whole.
/// </summary>
internal sealed class EigenCurvature(NativeContext context, int side) : SpectralCurvature(side * side)
{
    private readonly Matrix _vectors = new(side, side);
    private readonly Matrix _weights = new(side, side);
    private readonly Matrix _half = new(side, side);
    private readonly Matrix _core = new(side, side);

    public override double Work => (((0.25 * side) + 4) * Diagonal.Length) + 400;

    public void Set(ReadOnlySpan<double> vectors, ReadOnlySpan<double> values)
    {
        vectors.CopyTo(_vectors.Values);
        for (var j = 0; j < side; j++)
        {
            var weights = _weights.Column(j);
            for (var i = 0; i < side; i++)
                weights[i] = Between(values[i], values[j]);
        }

        Array.Fill(Diagonal, Vectors.AbsoluteSum(_weights.Values) / Diagonal.Length);
    }

    protected override void Apply(Gain gain, ReadOnlySpan<double> d, Span<double> destination)
    {
        context.Multiply(MatrixView.Input(d, side, side), _vectors.View, _half.View);
        context.Multiply(_vectors.View.T, _half.View, _core.View);
        var core = _core.Values;
        var weights = _weights.Values;
        var onSkew = gain.Of(1);
        for (var j = 0; j < side; j++)
        {
            for (int upper = j * side, lower = j; upper <= (j * side) + j; upper++, lower += side)
            {
                var symmetric = gain.Of(weights[upper]) * (core[upper] + core[lower]) / 2;
                var skew = onSkew * (core[upper] - core[lower]) / 2;
                (core[upper], core[lower]) = (symmetric + skew, symmetric - skew);
            }
        }

        context.Multiply(_vectors.View, _core.View, _half.View);
        context.Multiply(_half.View, _vectors.View.T, new MatrixView(destination, side, side));
    }
}
