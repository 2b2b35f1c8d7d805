using Falc.Interop;
using Falc.Solver;
using Falc.Spread;

namespace Falc.Spectral;

/// <summary>Small dense steps whose result every rank of a spread solve must have alike.</summary>
internal static class SharedSteps
{
    /// <summary>a bᵀ, for rows of which these ranks each hold some columns.</summary>
    public static void Overlap(this Workspace workspace, Team sharers, MatrixView a, MatrixView b, MatrixView destination)
    {
        workspace.Context.Multiply(a, b.T, destination);
        sharers.Sum(destination.Values);
    }

    /// <summary>Replaces a symmetric matrix by its eigenvectors.</summary>
    public static void Eigen(this Workspace workspace, MatrixView a, Span<double> values)
    {
        workspace.Context.Eigen(a, values, vectors: true);
        workspace.Team.Agree(a.Values);
        workspace.Team.Agree(values);
    }

    /// <summary>As <see cref="Factorizations.TryRitz"/>, from y itself.</summary>
    public static bool TryRitz(
        this Workspace workspace, Team sharers, MatrixView y, MatrixView z, Span<double> values, MatrixView vectors, MatrixView rotation)
    {
        workspace.Overlap(sharers, y, y, rotation);
        if (workspace.Team.Any(!workspace.Context.TryRitz(z, values, vectors, rotation)))
            return false;
        workspace.Team.Agree(values);
        workspace.Team.Agree(vectors.Values);
        workspace.Team.Agree(rotation.Values);
        return true;
    }
}
