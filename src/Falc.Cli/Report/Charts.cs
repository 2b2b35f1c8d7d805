using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>The report's plots. Each is empty when there is nothing to draw.</summary>
internal static class Charts
{
    private const int MostDots = 150;

    public static string Convergence(ReportModel model)
    {
        var residuals = Series(model.History, point => point.Residual);
        var gaps = Series(model.History, point => point.Gap ?? double.NaN);
        (List<(double X, double Y)> Points, double Target, string Style, string Name)[] curves =
            [(residuals, model.ResidualTolerance, "first", "Residual"), (gaps, model.GapTolerance, "second", "Gap")];
        curves = [.. curves.Where(curve => curve.Points.Count > 0)];
        if (curves.Length == 0)
            return "";

        var heights = curves.SelectMany(curve => curve.Points.Select(point => point.Y).Append(curve.Target))
            .Where(IsLoggable).DefaultIfEmpty(1);
        var steps = Math.Max(1, model.History.Max(point => point.Steps));
        var plot = new Plot(Axis.Counts(0, steps), Axis.Logarithmic(heights.Min(), heights.Max()));
        foreach (var (points, target, style, _) in curves)
        {
            if (IsLoggable(target))
                plot.Level(target, $"target {style}");
            plot.Line(points, style);
            plot.Dots([points[^1]], style);
        }

        var keys = string.Concat(curves.Select(curve => $"<span><i class=\"{curve.Style}\"></i>{curve.Name}</span>"));
        return $"<p class=\"keys\">{keys}<span><i class=\"target\"></i>Tolerance</span></p>" +
            plot.Render("Convergence by step, on a logarithmic scale", "step");
    }

    public static string SingularValues(IReadOnlyList<double> values)
    {
        var points = Plot.Thin(values.Count, i => (i + 1, values[i])).FindAll(point => IsLoggable(point.Y));
        if (points.Count == 0)
            return "";
        var (low, high) = (points.Min(point => point.Y), points.Max(point => point.Y));
        var logarithmic = high / low > 20;
        var plot = new Plot(Axis.Counts(1, values.Count), logarithmic ? Axis.Logarithmic(low, high) : Axis.Linear(0, high));
        if (points.Count > MostDots)
        {
            plot.Line(points, "first");
        }
        else
        {
            plot.Stems(points, "first");
            plot.Dots(points, "first");
        }

        return $"<p class=\"keys\">The strength of each pattern{(logarithmic ? ", on a logarithmic scale" : "")}</p>" +
            plot.Render("Singular values, largest first", "pattern");
    }

    /// <summary>One row or column: stems when at least half of it is zero, else a line.</summary>
    public static string Vector(ReportPanel panel)
    {
        var matrix = panel.Values;
        var summary = ValueSummary.Of(matrix.Values);
        var points = Plot.Thin(matrix.Values.Length, i => (i, double.IsFinite(matrix.Values[i]) ? matrix.Values[i] : double.NaN));
        var sparse = 2 * summary.Nonzero <= summary.Count;
        var up = sparse ? Axis.Linear(Math.Min(summary.Low, 0), Math.Max(summary.High, 0)) : Axis.Linear(summary.Low, summary.High);
        var plot = new Plot(Axis.Counts(0, summary.Count - 1), up);
        var style = panel.Scale == PanelScale.Diverging ? "second" : "first";
        if (sparse)
        {
            points.RemoveAll(point => point.Y is 0 or double.NaN);
            plot.Level(0, "zero");
            plot.Stems(points, style);
        }
        else
        {
            plot.Line(points, style);
        }

        if (points.Count <= (sparse ? MostDots : MostDots / 3))
            plot.Dots(points.Where(point => !double.IsNaN(point.Y)), style);
        var caption = Caption(panel, $"length {Count(summary.Count)}", summary, sparse);
        return $"<figure>{caption}{plot.Render(panel.Name, "entry, from 0")}</figure>\n";
    }

    /// <summary>A panel's name, its size, and how much of it is nonzero or missing.</summary>
    public static string Caption(ReportPanel panel, string size, ValueSummary summary, bool countNonzero)
    {
        var facts = size;
        if (countNonzero)
            facts += $" · {Share(summary.Nonzero)} nonzero";
        if (summary.Missing > 0)
            facts += $" · {Share(summary.Missing)} missing";
        return $"<figcaption><b>{Escape(panel.Name)}</b> <span>{facts}</span></figcaption>";

        string Share(int count) => count < 1000 ? Count(count) : $"{Number(100.0 * count / summary.Count, 3)}%";
    }

    private static bool IsLoggable(double value) => value > 0 && double.IsFinite(value);

    private static List<(double X, double Y)> Series(IReadOnlyList<HistoryPoint> history, Func<HistoryPoint, double> figure)
    {
        var known = history.Where(point => double.IsFinite(figure(point))).ToArray();
        return Plot.Thin(known.Length, i => (known[i].Steps, figure(known[i])));
    }
}
