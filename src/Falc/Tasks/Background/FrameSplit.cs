namespace Falc;

/// <summary>One frame and its parts, laid out as it was pushed. The spans last only while the callback runs.</summary>
public readonly ref struct FrameSplit
{
    /// <summary>How many frames were pushed before this one.</summary>
    public long Index { get; internal init; }

    /// <summary>The frame itself.</summary>
    public ReadOnlySpan<float> Frame { get; internal init; }

    /// <summary>The scene without what moves, in this frame's light.</summary>
    public ReadOnlySpan<float> Background { get; internal init; }

    /// <summary>The frame less the background where it moves, and zero elsewhere.</summary>
    public ReadOnlySpan<float> Foreground { get; internal init; }

    /// <summary>One value for each pixel: 255 where it moves, and else 0.</summary>
    public ReadOnlySpan<byte> Mask { get; internal init; }

    /// <summary>The share of the pixels that move.</summary>
    public double MovingShare { get; internal init; }
}
