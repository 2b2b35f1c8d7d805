namespace Falc;

/// <summary>A solver's iterate, multipliers and penalty. It never changes, so any number of solves may start from it.</summary>
public sealed class WarmStart
{
    internal WarmStart(WarmStartKind kind, params Memory<double>[] parts)
    {
        Kind = kind;
        Parts = parts;
    }

    internal WarmStartKind Kind { get; }

    internal Memory<double>[] Parts { get; }

    /// <summary>The parts, once they are known to be finite and of these lengths. A negative length allows any.</summary>
    internal Memory<double>[] Open(WarmStartKind kind, params ReadOnlySpan<int> lengths)
    {
        var fits = Kind == kind && Parts.Length == lengths.Length;
        for (var part = 0; fits && part < lengths.Length; part++)
            fits = (lengths[part] < 0 || Parts[part].Length == lengths[part]) && Require.IsFinite(Parts[part].Span);
        return fits ? Parts : throw Mismatch();
    }

    internal static ArgumentException Mismatch() =>
        new("The warm start comes from a problem of another kind or size.", nameof(SolverOptions.WarmStart));
}

/// <summary>Which model wrote a warm start. The numbers are stored in result folders and must not change.</summary>
internal enum WarmStartKind
{
    Composite = 1,
    RobustPca = 2,
    Completion = 3,
}
