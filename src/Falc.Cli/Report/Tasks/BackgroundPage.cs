using Falc.Cli.Solving;
using Falc.IO.Media;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>What the summary and the report say about a clip.</summary>
internal sealed class BackgroundPage(BackgroundResult result, Activity activity, FrameReader reader)
{
    private const double Opacity = 0.55;
    private static readonly double[] Tint = [1, 0.15, 0.1];

    public string Headline => result.MovingShare > 0
        ? $"{Percent(result.MovingShare)} of the picture moves, on average over {Summary.Count(result.Frames, "frame")}"
        : $"Nothing {(result.Warnings.Count == 0 ? "moves" : "was found to move")} in {Summary.Count(result.Frames, "frame")}";

    public IEnumerable<string> Findings()
    {
        if (activity.Busiest is [{ Share: > 0 } top, ..])
            yield return $"the busiest is {NameOf(top.Index)}, with {Percent(top.Share)}; activity.csv lists each frame";
        if (result.Restarts > 0)
            yield return $"the background started anew {Summary.Count(result.Restarts, "time")}, at a cut or a sudden change";
    }

    public TaskPage Build()
    {
        var verdict = new Verdict(
            result.Warnings.Count == 0 ? "good" : "partial",
            Headline,
            "A pixel moves when it lies further from the background than its own noise explains, and most of its neighbours do too.",
            "Check the masks below. A higher --sensitivity finds fainter things, and a longer --window keeps slow ones in the mask.");
        var top = activity.Busiest[0];
        Tile[] tiles =
        [
            new("Frames", Count(result.Frames), $"of {reader.Style.Shape.Size}"),
            new("Busiest", Percent(top.Share), NameOf(top.Index)),
            new("Noise", Number(result.Noise, 2), "standard deviation of a usual pixel"),
            new("Restarts", Count(result.Restarts), "at cuts and sudden changes"),
        ];
        return new TaskPage(verdict, tiles, Card("Activity", Curve()) + Card("The busiest frames", Pictures()));
    }

    private string NameOf(long position) => reader.NameOf((int)position)
        + (reader.SecondsOf(position) is { } seconds ? $" at {(long)seconds / 60}:{(long)seconds % 60:00}" : "");

    private string Curve() =>
        new TimePlot([.. activity.Peaks.Select((_, k) => NameOf(k * activity.Stride))], 0, activity.Peaks.Count)
            .Line(k => 100 * activity.Peaks[k], "first")
            .Render("Moving pixels", activity.Stride == 1
                ? "per cent of each frame"
                : $"per cent, at most, in each {activity.Stride} frames");

    private string Pictures()
    {
        var frames = activity.Busiest;
        var shape = reader.Style.Shape with { Channels = 3 };
        var marked = new Matrix(shape.Length, frames.Count);
        var plain = new Matrix(shape.Length, frames.Count);
        for (var k = 0; k < frames.Count; k++)
        {
            InColour(frames[k].Frame, marked.Column(k));
            InColour(frames[k].Background, plain.Column(k));
        }

        var range = ValueSummary.Of(marked.Values);
        var mask = new double[shape.Pixels];
        for (var k = 0; k < frames.Count; k++)
        {
            PixelOrder.ToColumn<byte>(frames[k].Mask, shape with { Channels = 1 }, mask);
            var column = marked.Column(k);
            for (var at = 0; at < column.Length; at++)
            {
                if (mask[at % mask.Length] > 0)
                    column[at] = double.Lerp(column[at], double.Lerp(range.Low, range.High, Tint[at / mask.Length]), Opacity);
            }
        }

        string[] names = [.. frames.Select(frame => $"{NameOf(frame.Index)}: {Percent(frame.Share)}")];
        return FramePictures.Render(
            [new("With its mask in red", marked) { Frame = shape, ColumnLabels = names }, new("Background", plain) { Frame = shape }]);
    }

    /// <summary>Any frame that is not of red, green and blue shows its first channel.</summary>
    private void InColour(float[] pixels, Span<double> column)
    {
        var shape = reader.Style.Shape;
        var own = new double[shape.Length];
        PixelOrder.ToColumn<float>(pixels, shape, own);
        for (var channel = 0; channel < 3; channel++)
            own.AsSpan(shape.Channels >= 3 ? channel * shape.Pixels : 0, shape.Pixels).CopyTo(column[(channel * shape.Pixels)..]);
    }
}
