using Falc.Solver;

namespace Falc;

/// <summary>What a whole clip came to. The status, the objective and its bound are those of the last fit.</summary>
public sealed class BackgroundResult : SolverResult
{
    internal BackgroundResult(Run run, Outcome outcome)
        : base(run, outcome, null)
    {
    }

    /// <summary>The number of frames that were split.</summary>
    public long Frames { get; internal init; }

    /// <summary>The share of the pixels that move, on average over the frames.</summary>
    public double MovingShare { get; internal init; }

    /// <summary>How many pictures the last background is a mix of.</summary>
    public int Rank { get; internal init; }

    /// <summary>The standard deviation of a usual pixel about the last background.</summary>
    public double Noise { get; internal init; }

    /// <summary>How often the scene changed so suddenly that the background had to start anew.</summary>
    public long Restarts { get; internal init; }
}
