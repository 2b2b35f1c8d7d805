using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>A stretch of rows, plotted in their order as lines and dots.</summary>
internal sealed class TimePlot(IReadOnlyList<string> labels, int first, int count)
{
    private readonly List<(List<(double X, double Y)> Points, string Style, bool IsDots)> _marks = [];

    /// <summary>The stretch of at most this many rows that is centred on a row.</summary>
    public static TimePlot Around(IReadOnlyList<string> labels, int row, int rows)
    {
        var count = Math.Min(rows, labels.Count);
        return new TimePlot(labels, Math.Clamp(row - (count / 2), 0, labels.Count - count), count);
    }

    /// <summary>The legend. A style that starts with "spot" is shown as a dot.</summary>
    public static string Keys(params (string Style, string Name)[] keys) =>
        $"<p class=\"keys\">{string.Concat(keys.Select(key => $"<span><i class=\"{key.Style}\"></i>{Escape(key.Name)}</span>"))}</p>";

    public TimePlot Line(Func<int, double> valueAt, string style)
    {
        _marks.Add((Plot.Thin(count, k => (first + k, Finite(valueAt(first + k)))), style, false));
        return this;
    }

    /// <summary>A dot for each row whose value is not NaN.</summary>
    public TimePlot Dots(Func<int, double> valueAt, string style)
    {
        _marks.Add((Plot.Thin(count, k => (first + k, Finite(valueAt(first + k)))).FindAll(point => !double.IsNaN(point.Y)), style, true));
        return this;
    }

    public string Render(string name, string remark)
    {
        var heights = ValueSummary.Of([.. _marks.SelectMany(mark => mark.Points).Select(point => point.Y)]);
        var plot = new Plot(Axis.Rows(first, first + count - 1, labels), Axis.Linear(heights.Low, heights.High));
        foreach (var (points, style, isDots) in _marks)
        {
            if (isDots)
                plot.Dots(points, style);
            else
                plot.Line(points, style);
        }

        return $"<figure><figcaption><b>{Escape(name)}</b> <span>{Escape(remark)}</span></figcaption>{plot.Render(name, "")}</figure>\n";
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : double.NaN;
}
