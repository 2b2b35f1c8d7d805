namespace Falc;

/// <summary>
/// The ranks that share one solve, as one of them sees them. Every rank makes the same calls in the same order, and each call
/// must leave the very same bits on all of them.
/// </summary>
public interface ICommunicator
{
    /// <summary>This rank's place, counted from 0.</summary>
    int Rank { get; }

    /// <summary>The number of ranks.</summary>
    int Size { get; }

    /// <summary>Replaces each value by its sum over all ranks.</summary>
    void Sum(Span<double> values);

    /// <summary>Replaces each value by its maximum over all ranks.</summary>
    void Max(Span<double> values);
}
