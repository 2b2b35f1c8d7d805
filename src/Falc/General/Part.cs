using Falc.Operators;

namespace Falc.General;

/// <summary>A term or a constraint on Map(X) − Offset, as the caller gave it.</summary>
internal sealed record Part(Operator Map, double[]? Offset)
{
    public INorm? Norm { get; init; }

    public double Weight { get; init; }

    /// <summary>The rows of the matrix that the norm sees.</summary>
    public int Rows { get; init; }

    /// <summary>The radius of a ball of noise that the norm forgives.</summary>
    public double Noise { get; init; }

    public NoiseNorm NoiseNorm { get; init; }

    public IConvexSet? Set { get; init; }

    /// <summary>For whitened equations, the scales that their rows get in place of the reciprocals of their lengths.</summary>
    public double[]? RowStretches { get; init; }
}
