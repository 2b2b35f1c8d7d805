using Falc.IO;
using Falc.IO.Media;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>Shows panels that hold frames as pictures: the same few frames of each, side by side.</summary>
internal static class FramePictures
{
    private const int SampleFrames = 3;
    private const int LongestSide = 480;
    private static readonly double[] Magenta = [255, 0, 200];

    public static string Render(IReadOnlyList<ReportPanel> panels)
    {
        if (panels.Count == 0)
            return "";
        var summaries = panels.Select(panel => ValueSummary.Of(panel.Values.Values)).ToArray();
        var data = summaries.Where((_, i) => panels[i].Scale == PanelScale.Shared).FirstOrDefault();

        // Pixel values are shown as they are; an array in other units is stretched from black to white.
        var (black, white) = data is { Low: >= 0, High: > 32 and <= 255 } ? (0, 255) : (data.Low, data.High);
        var figures = panels.Select((panel, i) => panel.Scale == PanelScale.Shared
            ? Figure(panel, summaries[i], value => ColourScale.Fraction(value, black, white))
            : Figure(panel, summaries[i], value => value == 0 ? 0 : Math.Abs(value) / WhiteAt(summaries[i])));

        var hints = panels.Zip(summaries).Where(pair => pair.First.Scale == PanelScale.Diverging).Select(pair =>
            $"{Escape(pair.First.Name)} is black at zero and white from a magnitude of {Number(WhiteAt(pair.Second), 3)}.").ToList();
        if (summaries.Any(summary => summary.Missing > 0))
            hints.Add("Missing pixels are magenta.");
        return $"<div class=\"frames\">{string.Concat(figures)}</div>{(hints.Count == 0 ? "" : Hint(string.Join(' ', hints)))}";
    }

    /// <summary>Short of the largest magnitude, so that ordinary moving objects come out bright.</summary>
    private static double WhiteAt(ValueSummary sparse) => 0.6 * sparse.Magnitude;

    private static string Figure(ReportPanel panel, ValueSummary summary, Func<double, double> brightness)
    {
        var shape = panel.Frame!;
        var count = summary.Count / shape.Length;
        var shown = Math.Min(count, SampleFrames);
        var pictures = Enumerable.Range(0, shown).Select(slot => (int)((slot + 0.5) * count / shown)).Select(index =>
        {
            var name = Escape(panel.ColumnLabels?.ElementAtOrDefault(index) ?? $"frame {index}");
            var source = Picture(panel.Values.Values.Slice(index * shape.Length, shape.Length), shape, brightness);
            return count == 1
                ? $"<div><img alt=\"{Escape(panel.Name)}\" src=\"{source}\"></div>\n"
                : $"<div><img alt=\"{Escape(panel.Name)}, {name}\" src=\"{source}\"><span>{name}</span></div>\n";
        });
        var size = count == 1 ? $"{shape.Size}" : $"{Count(count)} frames of {shape.Size}";
        var caption = Charts.Caption(panel, size, summary, countNonzero: false);
        return $"<figure>{caption}<div class=\"strip\">{string.Concat(pictures)}</div></figure>\n";
    }

    private static string Picture(ReadOnlySpan<double> frame, FrameShape shape, Func<double, double> brightness)
    {
        var factor = Math.Min(1, (double)LongestSide / Math.Max(shape.Width, shape.Height));
        var small = shape with { Width = Math.Max(1, (int)(shape.Width * factor)), Height = Math.Max(1, (int)(shape.Height * factor)) };
        var values = new double[small.Length];
        FrameScaler.Scale(frame, shape, small, values);

        // Averaging hides scattered gaps, so they are sampled instead.
        for (var i = 0; i < values.Length; i++)
        {
            var (x, y) = Math.DivRem(i % small.Pixels, small.Height);
            if (double.IsNaN(frame[shape.IndexOf(x * shape.Width / small.Width, y * shape.Height / small.Height, 0)]))
                values[i] = double.NaN;
        }

        var shown = values.Any(double.IsNaN) ? small with { Channels = 3 } : small;
        var pixels = new double[shown.Length];
        for (var i = 0; i < pixels.Length; i++)
        {
            var value = values[i % values.Length];
            pixels[i] = double.IsNaN(value) ? Magenta[i / shown.Pixels] : 255 * brightness(value);
        }

        return PngUri(pixels, shown);
    }
}
