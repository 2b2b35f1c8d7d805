using Falc.Interop;

namespace Falc.Solver;

/// <summary>Preconditioned conjugate gradients, for a symmetric system that is known through its products.</summary>
internal sealed class ConjugateGradient(int size)
{
    private readonly double[] _direction = new double[size];
    private readonly double[] _image = new double[size];

    /// <summary>Overwrites its second argument with a matrix times its first.</summary>
    public delegate void Map(ReadOnlySpan<double> x, Span<double> destination);

    /// <summary>
    /// Improves x, given its residual b − A x, which it keeps up to date. It stops when the residual has shrunk by the tolerance in
    /// the preconditioner's norm, and returns the steps taken.
    /// </summary>
    public int Solve(Map apply, Map precondition, Span<double> x, Span<double> residual, double tolerance, int mostSteps)
    {
        precondition(residual, _direction);
        var energy = Vectors.Dot(residual, _direction);
        var goal = tolerance * tolerance * energy;
        var steps = 0;
        for (; steps < mostSteps && energy > goal; steps++)
        {
            apply(_direction, _image);
            var curvature = Vectors.Dot(_direction, _image);
            if (!(curvature > 0))
                break;
            Vectors.Add(energy / curvature, _direction, x);
            Vectors.Add(-energy / curvature, _image, residual);
            precondition(residual, _image);
            var next = Vectors.Dot(residual, _image);
            Vectors.Combine(1, _image, next / energy, _direction, _direction);
            energy = next;
        }

        return steps;
    }
}
