using Falc.Solver;

namespace Falc;

/// <summary>Recovered sparse signals.</summary>
public sealed class BasisPursuitResult : SolverResult
{
    internal BasisPursuitResult(Run run, Outcome outcome, WarmStart? warmStart, Matrix x, double[] intercepts)
        : base(run, outcome, warmStart) => (X, Intercepts) = (x, intercepts);

    /// <summary>One signal for each column of b, with exact zeros.</summary>
    public Matrix X { get; }

    /// <summary>After <see cref="BasisPursuit.SolveComplex"/>, the signals, whose real parts are <see cref="X"/>. Else null.</summary>
    public ComplexMatrix? ComplexX { get; internal init; }

    /// <summary>The constant for each column of b; zero unless <see cref="BasisPursuitOptions.Intercept"/> is set.</summary>
    public IReadOnlyList<double> Intercepts { get; }

    /// <summary>The penalty λ that was used, if any.</summary>
    public double? Penalty { get; internal init; }

    /// <summary>When the penalty was chosen, the root mean square error on the held-out rows at that choice.</summary>
    public double? HeldOutError { get; internal init; }
}
