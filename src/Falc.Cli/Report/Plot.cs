using System.Text;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>An SVG plot that is laid out in percentages, so that it fills any width while its text keeps its size.</summary>
internal sealed class Plot(Axis across, Axis up)
{
    private const int Buckets = 400;
    private readonly StringBuilder _marks = new();

    /// <summary>Keeps the lowest and highest point of each stretch of a long series, so that no spike is lost. NaN stays a gap.</summary>
    public static List<(double X, double Y)> Thin(int count, Func<int, (double X, double Y)> pointAt)
    {
        var kept = new List<(double, double)>();
        var stride = count <= 2 * Buckets ? 1 : ((count - 1) / Buckets) + 1;
        for (var start = 0L; start < count; start += stride)
        {
            int lowest = (int)start, highest = lowest;
            for (var i = lowest + 1; i < Math.Min(count, start + stride); i++)
            {
                var y = pointAt(i).Y;
                lowest = y < pointAt(lowest).Y || double.IsNaN(pointAt(lowest).Y) ? i : lowest;
                highest = y > pointAt(highest).Y || double.IsNaN(pointAt(highest).Y) ? i : highest;
            }

            kept.Add(pointAt(Math.Min(lowest, highest)));
            if (lowest != highest)
                kept.Add(pointAt(Math.Max(lowest, highest)));
        }

        return kept;
    }

    /// <summary>Joins the points, and breaks the line at each NaN.</summary>
    public void Line(IEnumerable<(double X, double Y)> points, string style)
    {
        var path = new StringBuilder();
        var drawing = false;
        foreach (var (x, y) in points)
        {
            // "h0" gives a lone point a length, so that its round cap is drawn.
            if (!double.IsNaN(y))
                path.Append(drawing ? $"L{X(x)} {Y(y)}" : $"M{X(x)} {Y(y)}h0");
            drawing = !double.IsNaN(y);
        }

        Path(path.ToString(), $"line {style}");
    }

    public void Stems(IEnumerable<(double X, double Y)> points, string style) =>
        Path(string.Concat(points.Select(point => $"M{X(point.X)} {Y(0)}V{Y(point.Y)}")), $"stem {style}");

    public void Dots(IEnumerable<(double X, double Y)> points, string style) =>
        Path(string.Concat(points.Select(point => $"M{X(point.X)} {Y(point.Y)}h0")), $"dots {style}");

    /// <summary>A line across the whole plot at a height.</summary>
    public void Level(double y, string style) => Path($"M0 {Y(y)}H100", style);

    public string Render(string description, string acrossTitle)
    {
        var grid = up.Ticks.Select(tick => (Y: Hundredths(1 - tick.Position), tick.Label)).Select(tick =>
            $"""<line x2="100%" y1="{tick.Y}%" y2="{tick.Y}%"/><text class="up" x="-8" y="{tick.Y}%">{tick.Label}</text>""");
        var feet = across.Ticks.Select(tick => $"""<text x="{Hundredths(tick.Position)}%" y="100%" dy="18">{tick.Label}</text>""");
        return $"""
            <div class="plot" style="padding-left:{up.Ticks.Max(tick => tick.Label.Length) + 2}ch">
            <svg role="img" aria-label="{Escape(description)}">{string.Concat(grid)}{string.Concat(feet)}
            <text x="50%" y="100%" dy="36">{Escape(acrossTitle)}</text>
            <svg viewBox="0 0 100 100" preserveAspectRatio="none">{_marks}</svg></svg></div>
            """;
    }

    private string X(double value) => Hundredths(across.Place(value));

    private string Y(double value) => Hundredths(1 - up.Place(value));

    private void Path(string data, string style)
    {
        if (data.Length > 0)
            _marks.Append("<path class=\"").Append(style).Append("\" d=\"").Append(data).Append("\"/>");
    }
}
