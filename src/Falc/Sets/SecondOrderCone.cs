using Falc.Interop;
using Falc.Norms;

namespace Falc.Sets;

/// <summary>x₀ ≥ ‖(x₁, x₂, …)‖₂.</summary>
internal sealed class SecondOrderCone : Cone
{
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

    public override Curvature NewCurvature(int size) => new CellCurvature(size, layers: 2);

    /// <summary>
    /// Beside the cone, the rest follows x fully along the surface's normal, not at all along its ray, and partly around it.
    /// </summary>
    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature)
    {
        var cells = (CellCurvature)curvature;
        var height = x[0];
        var length = Vectors.Norm(x[1..]);
        var around = cells.Between(height - length, height + length);
        Array.Fill(cells.Diagonal, around);
        cells.Coefficients[0] = length > 0 ? (cells.Near(height - length) - around) / 2 : 0;
        cells.Coefficients[1] = length > 0 ? (cells.Near(height + length) - around) / 2 : 0;
        Vectors.Scale(length > 0 ? 1 / length : 0, x, cells.Directions.AsSpan(0, x.Length));
        cells.Directions.AsSpan(0, x.Length).CopyTo(cells.Directions.AsSpan(x.Length));
        cells.Directions[0] = -1;
        cells.Directions[x.Length] = 1;
    }
}
