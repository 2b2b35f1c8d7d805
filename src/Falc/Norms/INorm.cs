namespace Falc;

/// <summary>
/// A norm for a term of the objective. Matrices are passed column by column, with their number of rows. Falc never passes
/// overlapping spans to your own norm; the built-in ones also take a destination that is the input itself.
/// </summary>
public interface INorm
{
    /// <summary>The norm of x.</summary>
    double Evaluate(ReadOnlySpan<double> x, int rows);

    /// <summary>The minimizer over z of threshold · ‖z‖ + ½ ‖z − x‖₂².</summary>
    void Prox(ReadOnlySpan<double> x, int rows, double threshold, Span<double> destination);

    /// <summary>The dual norm of y, or null if it is not known. Knowing it lets more problems have a proven bound.</summary>
    double? EvaluateDual(ReadOnlySpan<double> y, int rows) => null;
}
