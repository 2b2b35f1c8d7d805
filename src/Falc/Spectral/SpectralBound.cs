using Falc.Interop;
using Falc.Solver;

namespace Falc.Spectral;

/// <summary>Upper bounds on a spectral norm from the Gram matrix. Unlike a power iteration, they cannot fall short.</summary>
internal static class SpectralBound
{
    /// <summary>The norm, rounded up. Destroys the Gram matrix, of a matrix with <paramref name="longSide"/> columns in all.</summary>
    public static double FromGram(Workspace workspace, MatrixView gram, int longSide, Span<double> scratch)
    {
        workspace.Context.Eigen(gram, scratch, vectors: false);
        return Math.Sqrt(Math.Max(0, workspace.Team.Max(scratch[^1])) * (1 + Rounding(longSide)));
    }

    /// <summary>
    /// Whether the norm is at most <paramref name="bound"/>, at a fraction of the cost of finding it. Destroys the Gram matrix.
    /// </summary>
    public static bool Holds(Workspace workspace, MatrixView gram, int longSide, double bound) =>
        !workspace.Team.Any(!workspace.Context.EigenvaluesAreBelow(gram, bound * bound / (1 + Rounding(longSide))));

    /// <summary>An allowance for the relative rounding error in forming and factorizing a Gram matrix.</summary>
    private static double Rounding(int longSide) => 2.2e-16 * (16 + longSide);
}
