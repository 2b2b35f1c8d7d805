namespace Falc.Norms;

/// <summary>
/// W = I − J, for the Jacobian J of a prox at one point: the Hessian of the function's Moreau envelope. It is symmetric, with
/// eigenvalues from 0 to 1.
/// </summary>
internal abstract class Curvature(int size)
{
    /// <summary>W without its terms of rank one. For a function of singular values or eigenvalues, only W's mean.</summary>
    public double[] Diagonal { get; } = new double[size];

    /// <summary>
    /// Kinks within about this distance lend some of their curvature in advance, as a barrier would. Steps then bend around them
    /// and do not stop at each. At zero, W is exact.
    /// </summary>
    public double Blur { get; set; }

    /// <summary>About how many nanoseconds a product takes.</summary>
    public abstract double Work { get; }

    /// <summary>The curvature of a cell that is this far on the flat side of a kink; 1 for one on the curved side.</summary>
    public double Near(double distance) => distance <= 0 ? 1 : Between(distance, distance);

    /// <summary>The same between two eigenvalues, of which the positive ones are on the flat side.</summary>
    public double Between(double first, double second)
    {
        var flat = Math.Max(first, 0) + Math.Max(second, 0);
        var curved = Curved(first) + Curved(second);
        return flat > 0 ? curved / (curved + flat) : 1;

        double Curved(double value) => value > 0 ? Blur * Blur / (Blur + value) : Blur - value;
    }

    /// <summary>destination = W d. They must not overlap.</summary>
    public abstract void Apply(ReadOnlySpan<double> d, Span<double> destination);
}

/// <summary>A curvature whose eigenvectors are known, so that any function of it is as cheap as itself.</summary>
internal abstract class SpectralCurvature(int size) : Curvature(size)
{
    public sealed override void Apply(ReadOnlySpan<double> d, Span<double> destination) => Apply(new Gain(null, 0), d, destination);

    /// <summary>destination = (shift I + scale W)⁻¹ d.</summary>
    public void Solve(double shift, double scale, ReadOnlySpan<double> d, Span<double> destination) =>
        Apply(new Gain(shift, scale), d, destination);

    protected abstract void Apply(Gain gain, ReadOnlySpan<double> d, Span<double> destination);

    /// <summary>What an eigenvalue of W becomes: itself, or with a shift its inverse.</summary>
    protected readonly record struct Gain(double? Shift, double Scale)
    {
        public double Of(double eigenvalue) => Shift is { } shift ? 1 / (shift + (Scale * eigenvalue)) : eigenvalue;
    }
}
