namespace Falc;

/// <summary>A convex function H with a Lipschitz gradient, for the objective. The Lipschitz constant is found by backtracking.</summary>
public interface ISmoothFunction
{
    /// <summary>
    /// A μ ≥ 0 for which H(x) − μ/2 ‖x‖² is convex. A positive one gives a proven bound; one that is too large makes it false.
    /// </summary>
    double StrongConvexity { get; }

    /// <summary>Writes the gradient at x, which is listed column by column, and returns the value there.</summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> gradient);
}
