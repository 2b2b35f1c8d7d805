using Falc.IO;
using Falc.IO.Media;

namespace Falc.Cli.Report;

/// <summary>A copy of one frame with its background and its mask, row by row.</summary>
internal sealed class BusyFrame(FrameShape shape)
{
    public long Index { get; set; }

    public double Share { get; set; }

    public float[] Frame { get; } = new float[shape.Length];

    public float[] Background { get; } = new float[shape.Length];

    public byte[] Mask { get; } = new byte[shape.Pixels];
}

/// <summary>What the report keeps of a clip, in memory that does not grow: a thinned curve, and the busiest frames.</summary>
internal sealed class Activity(FrameShape shape)
{
    private const int MostPoints = 2048;
    private const int MostFrames = 3;

    /// <summary>Frames closer than this show the same moment.</summary>
    private const int Apart = 25;
    private readonly List<BusyFrame> _busiest = [];

    /// <summary>The largest moving share in each run of <see cref="Stride"/> frames.</summary>
    public List<double> Peaks { get; } = [];

    public long Stride { get; private set; } = 1;

    /// <summary>The busiest first.</summary>
    public IReadOnlyList<BusyFrame> Busiest => [.. _busiest.OrderByDescending(frame => frame.Share)];

    public void Add(FrameSplit split)
    {
        if (split.Index == Stride * MostPoints)
        {
            double[] halved = [.. Peaks.Chunk(2).Select(pair => pair.Max())];
            Peaks.Clear();
            Peaks.AddRange(halved);
            Stride *= 2;
        }

        if (split.Index % Stride == 0)
            Peaks.Add(0);
        Peaks[^1] = Math.Max(Peaks[^1], split.MovingShare);
        Offer(split);
    }

    private void Offer(FrameSplit split)
    {
        var index = split.Index;
        var rival = _busiest.Find(frame => index - frame.Index < Apart);
        if (rival is null && _busiest.Count < MostFrames)
            _busiest.Add(rival = new BusyFrame(shape) { Share = -1 });
        rival ??= _busiest.MinBy(frame => frame.Share)!;
        if (split.MovingShare <= rival.Share)
            return;
        rival.Index = index;
        rival.Share = split.MovingShare;
        split.Frame.CopyTo(rival.Frame);
        split.Background.CopyTo(rival.Background);
        split.Mask.CopyTo(rival.Mask);
    }
}
