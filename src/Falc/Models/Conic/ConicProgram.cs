namespace Falc;

/// <summary>Regularized semidefinite programs: minimizes ⟨R, X⟩ + ρ ‖X‖² subject to B ⪯ A(X).</summary>
public static class ConicProgram
{
    /// <summary>Solves for an X of R's shape.</summary>
    /// <param name="cost">R.</param>
    /// <param name="regularization">ρ, which must be positive.</param>
    /// <param name="a">Maps X to a square matrix, both column by column. A(X) − B is held to be symmetric.</param>
    /// <param name="lowerLimit">B.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the solve with its best iterate.</param>
    public static Solution Solve(
        Matrix cost,
        double regularization,
        ILinearOperator a,
        Matrix lowerLimit,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        Require.Cells(cost, nameof(cost));
        Require.Square(lowerLimit, nameof(lowerLimit));
        ArgumentNullException.ThrowIfNull(a);
        Require.Length(lowerLimit.Values.Length, a.Rows, nameof(lowerLimit));
        return new Problem(cost.Rows, cost.Columns)
            .MinimizeLinear(cost.Values)
            .MinimizeQuadratic(2 * Require.Positive(regularization, nameof(regularization)))
            .SubjectTo(a, lowerLimit.Values, ConvexSet.PositiveSemidefinite)
            .Solve(options, cancellationToken);
    }
}
