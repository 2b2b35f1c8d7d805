namespace Falc;

/// <summary>A linear map between vectors. Matrices are passed column by column, and the spans of a call never overlap.</summary>
public interface ILinearOperator
{
    /// <summary>The length of the output.</summary>
    int Rows { get; }

    /// <summary>The length of the input.</summary>
    int Columns { get; }

    /// <summary>Overwrites the destination with A x.</summary>
    void Apply(ReadOnlySpan<double> x, Span<double> destination);

    /// <summary>Overwrites the destination with Aᵀ y.</summary>
    void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> destination);
}
