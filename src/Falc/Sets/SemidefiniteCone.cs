using Falc.Interop;
using Falc.Norms;
using Falc.Solver;

namespace Falc.Sets;

/// <summary>Symmetric matrices with no negative eigenvalue. The projection symmetrizes, then drops the negative ones.</summary>
internal sealed class SemidefiniteCone(Workspace workspace, int side) : Cone
{
    private readonly double[] _vectors = new double[side * side];
    private readonly double[] _values = new double[side];

    public override int Preference => 1;

    public override double Work(int size) => (side * ((0.5 * size) + (120.0 * side))) + 1500;

    public override Curvature NewCurvature(int size) => new EigenCurvature(workspace.Context, side);

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature)
    {
        Decompose(x);
        ((EigenCurvature)curvature).Set(_vectors, _values);
    }

    public override void Project(ReadOnlySpan<double> x, Span<double> destination)
    {
        var vectors = Decompose(x);
        var first = side;
        for (; first > 0 && _values[first - 1] > 0; first--)
        {
            var vector = _vectors.AsSpan((first - 1) * side, side);
            Vectors.Scale(Math.Sqrt(_values[first - 1]), vector, vector);
        }

        var root = vectors.ColumnRange(first, side - first);
        workspace.Context.Multiply(root, root.T, new MatrixView(destination, side, side));
    }

    private MatrixView Decompose(ReadOnlySpan<double> x)
    {
        var vectors = new MatrixView(_vectors, side, side);
        workspace.Context.Copy(MatrixView.Input(x, side, side).T, vectors);
        Vectors.Combine(0.5, x, 0.5, _vectors, _vectors);
        workspace.Context.Eigen(vectors, _values, vectors: true);
        return vectors;
    }
}
