namespace Falc;

/// <summary>How a solve ended. Bad input is not a status: it throws an <see cref="ArgumentException"/>.</summary>
public enum SolverStatus
{
    /// <summary>
    /// The residual is within <see cref="SolverOptions.Tolerance"/> and the objective within <see cref="SolverOptions.Gap"/> of
    /// optimal.
    /// </summary>
    Optimal,

    /// <summary>The limit on steps was reached. The result is the best iterate.</summary>
    IterationLimit,

    /// <summary>The time limit was reached. The result is the best iterate.</summary>
    TimeLimit,

    /// <summary>
    /// Progress stopped short of the tolerances, usually at the limit of double precision. The result is the best iterate.
    /// </summary>
    Stalled,

    /// <summary>The caller cancelled. The result is the best iterate.</summary>
    Cancelled,

    /// <summary>No point meets the constraints.</summary>
    Infeasible,

    /// <summary>The objective falls without limit on the feasible set.</summary>
    Unbounded,
}
