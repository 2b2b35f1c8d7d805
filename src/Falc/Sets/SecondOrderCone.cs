using Falc.Interop;

namespace Falc.Sets;

/// <summary>x₀ ≥ ‖(x₁, x₂, …)‖₂.</summary>
internal sealed class SecondOrderCone : SetFunction
{
    public override SetFunction RecessionCone(double dataSize) => this;

    public override void Project(ReadOnlySpan<double> x, Span<double> destination)
    {
        var height = x[0];
        var length = Vectors.Norm(x[1..]);
        if (length <= height)
        {
            x.CopyTo(destination);
            return;
        }

        var level = Math.Max(0, (height + length) / 2);
        Vectors.Scale(level > 0 ? level / length : 0, x[1..], destination[1..]);
        destination[0] = level;
    }
}
