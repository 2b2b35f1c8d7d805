using Falc.Spread;

namespace Falc;

/// <summary>A solver's iterate, multipliers and penalty. It never changes, so any number of solves may start from it.</summary>
public sealed class WarmStart
{
    private readonly (long[] Lengths, Func<int, long, int, Memory<double>> Read)? _stored;

    internal WarmStart(WarmStartKind kind, params Memory<double>[] parts)
    {
        Kind = kind;
        Parts = parts;
    }

    /// <summary>A state that stays in its file until each rank knows which stretch of it is its own.</summary>
    internal WarmStart(WarmStartKind kind, long[] lengths, Func<int, long, int, Memory<double>> read)
        : this(kind) => _stored = (lengths, read);

    internal WarmStartKind Kind { get; }

    internal Memory<double>[] Parts { get; }

    /// <summary>Zero for a part that is not there.</summary>
    internal long LengthOf(int part) => _stored?.Lengths.ElementAtOrDefault(part) ?? Parts.ElementAtOrDefault(part).Length;

    /// <summary>Whether a part runs along the long side, so that one process's is the ranks' one after another.</summary>
    internal bool IsSliced(int part) => (Kind, part) is (WarmStartKind.RobustPca, 1) or (WarmStartKind.Completion, 1 or 4);

    /// <summary>This rank's share of the parts.</summary>
    internal Memory<double>[] Open(Team team, WarmStartKind kind, params ReadOnlySpan<int> lengths)
    {
        if (_stored is not var (whole, read))
            return Open(kind, lengths);
        var parts = Kind == kind && whole.Length == lengths.Length ? new Memory<double>[whole.Length] : throw Mismatch();
        for (var part = 0; part < parts.Length; part++)
        {
            var (first, total) = IsSliced(part) ? team.Place(lengths[part]) : (0, lengths[part]);
            parts[part] = total == whole[part] ? read(part, first, lengths[part]) : throw Mismatch();
        }

        return new WarmStart(kind, parts).Open(kind, lengths);
    }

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
