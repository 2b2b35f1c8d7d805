using Falc.Solver;

namespace Falc.Operators;

/// <summary>
/// From a matrix's separable Hartley transform to the real parts of listed Fourier coefficients, and then the imaginary ones.
/// </summary>
internal sealed class FourierPicks(int height, int width, int[] indices) : Operator(2 * indices.Length, height * width)
{
    public override int? OutputRows => indices.Length;

    public override double CellCount => 2.0 * Rows;

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        for (var k = 0; k < indices.Length; k++)
        {
            var (down, across, both) = Mirrors(indices[k]);
            destination[k] = (x[down] + x[across]) / 2;
            destination[indices.Length + k] = (x[both] - x[indices[k]]) / 2;
        }
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        destination.Clear();
        for (var k = 0; k < indices.Length; k++)
        {
            var (down, across, both) = Mirrors(indices[k]);
            destination[down] += y[k] / 2;
            destination[across] += y[k] / 2;
            destination[both] += y[indices.Length + k] / 2;
            destination[indices[k]] -= y[indices.Length + k] / 2;
        }
    }

    /// <summary>The places of a frequency with one sign or both turned.</summary>
    private (int Down, int Across, int Both) Mirrors(int index)
    {
        var (column, row) = Math.DivRem(index, height);
        var otherRow = row == 0 ? 0 : height - row;
        var otherColumn = column == 0 ? 0 : width - column;
        return (otherRow + (column * height), row + (otherColumn * height), otherRow + (otherColumn * height));
    }
}
