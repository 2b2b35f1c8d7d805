using Falc.Interop;
using Falc.Spread;

namespace Falc.Models;

/// <summary>Robust PCA's state as a warm start holds it: a header of seven numbers, whose order is a file format, and one matrix.</summary>
internal sealed record SavedSplit(int ShortSide, bool IsTall, double Unit, double Penalty, Split Split, Memory<double> State)
{
    private const int HeaderLength = 7;

    /// <summary>Reads a warm start, and refuses one that is not for a matrix of this shape.</summary>
    public static SavedSplit Open(WarmStart warmStart, Slice slice)
    {
        var (shortSide, isTall) = (slice.ShortSide, slice.IsTall);
        var parts = warmStart.Open(slice.Team, WarmStartKind.RobustPca, HeaderLength, shortSide * slice.Count);
        if (parts[0].Span is not [var side, var tall, var unit, var penalty, var deadZone, var contraction, var bound]
            || side != shortSide || tall != (isTall ? 1 : 0) || !(unit > 0 && penalty > 0 && bound > 0))
        {
            throw WarmStart.Mismatch();
        }

        return new SavedSplit(shortSide, isTall, unit, penalty, new Split(deadZone, contraction, bound, Rescale: 1, 0), parts[1]);
    }

    public WarmStart ToWarmStart() => new(
        WarmStartKind.RobustPca, new[] { ShortSide, IsTall ? 1 : 0, Unit, Penalty, Split.DeadZone, Split.Contraction, Split.Bound }, State);
}
