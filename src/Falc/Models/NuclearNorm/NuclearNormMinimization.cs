using Falc.Operators;

namespace Falc;

/// <summary>Low-rank recovery from general linear measurements: minimizes ‖X‖* subject to ‖A(X) − b‖₂ ≤ δ.</summary>
public static class NuclearNormMinimization
{
    /// <summary>Recovers a matrix of the given shape. The operator sees it column by column.</summary>
    public static Solution Solve(
        int rows,
        int columns,
        ILinearOperator a,
        ReadOnlySpan<double> b,
        double noise = 0,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        Require.Length(b.Length, Operator.From(a, nameof(a)).Rows, nameof(b));
        return new Problem(rows, columns)
            .Minimize(Norm.Nuclear)
            .SubjectTo(a, b, ConvexSet.L2Ball(Require.NotNegative(noise, nameof(noise))))
            .Solve(options, cancellationToken);
    }
}
