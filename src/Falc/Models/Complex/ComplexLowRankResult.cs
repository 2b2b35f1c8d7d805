using Falc.General;
using Falc.Models;
using Falc.Solver;

namespace Falc;

/// <summary>A complex matrix of low rank, U · diag(SingularValues) · Vᴴ, and after a split its sparse part.</summary>
public sealed class ComplexLowRankResult : SolverResult
{
    internal ComplexLowRankResult(Run run, CompositeAnswer answer, ComplexSvd factors)
        : base(run, answer.Outcome, answer.WarmStart)
    {
        LowRank = ComplexMatrix.FromPairs(answer.X);
        (U, SingularValues, V) = factors;
    }

    /// <summary>The low-rank part, which also fills the missing cells.</summary>
    public ComplexMatrix LowRank { get; }

    /// <summary>The sparse part, with exact zeros; null after a completion.</summary>
    public ComplexMatrix? Sparse { get; internal init; }

    /// <summary>The weight on the sparse part; null after a completion.</summary>
    public double? SparseWeight { get; internal init; }

    /// <summary>The left singular vectors, as orthonormal columns.</summary>
    public ComplexMatrix U { get; }

    /// <summary>The singular values, largest first. Their count is the rank.</summary>
    public IReadOnlyList<double> SingularValues { get; }

    /// <summary>The right singular vectors, as orthonormal columns.</summary>
    public ComplexMatrix V { get; }
}
