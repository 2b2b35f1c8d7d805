using Falc.Interop;

namespace Falc.Norms;

/// <summary>√Σ xᵢ², which for a matrix is the Frobenius norm. Its prox shortens x by the step.</summary>
internal sealed class L2Norm : ConvexFunction
{
    public static void Project(ReadOnlySpan<double> x, double radius, Span<double> destination)
    {
        var length = Vectors.Norm(x);
        Vectors.Scale(length > radius ? radius / length : 1, x, destination);
    }

    public override double Value(ReadOnlySpan<double> x) => Vectors.Norm(x);

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        var length = Vectors.Norm(x);
        Vectors.Scale(length > step ? 1 - (step / length) : 0, x, destination);
        return Math.Max(0, length - step);
    }

    public override double Split(ReadOnlySpan<double> x, double step, Span<double> prox, Span<double> rest)
    {
        Project(x, step, rest);
        return Prox(x, step, prox);
    }

    public override Curvature NewCurvature(int size) => new CellCurvature(size, layers: 1);

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature) =>
        ((CellCurvature)curvature).SetToBallProjections(x, step);

    public override double? Dual(ReadOnlySpan<double> y) => Vectors.Norm(y);

    protected override void ProjectOntoBall(ReadOnlySpan<double> x, double radius, Span<double> destination) =>
        Project(x, radius, destination);
}
