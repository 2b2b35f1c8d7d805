using System.Globalization;
using System.Net;
using Falc.IO;
using Falc.IO.Media;

namespace Falc.Cli.Report;

/// <summary>Turns text, numbers and pictures into pieces of the page, the same way in every culture.</summary>
internal static class Markup
{
    private const string NoValue = "n/a";

    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A number to some significant digits, with an exponent only when it is very large or small.</summary>
    public static string Number(double value, int digits = 4)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? NoValue : value > 0 ? "∞" : "−∞";
        var size = Math.Abs(value);
        var format = size == 0 ? "0"
            : size is < 1e-3 or >= 1e7 ? $"0.{new string('#', digits - 1)}e0"
            : $"#,0.{new string('#', Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))))}";
        return (value + 0.0).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    /// <summary>The significant digits that tell apart numbers of some size that lie a given distance from each other.</summary>
    public static int DigitsFor(double size, double distance) =>
        size > 0 && distance > 0 ? (int)Math.Clamp(Math.Ceiling(Math.Log10(size / distance)) + 2, 3, 15) : 4;

    /// <summary>A share as a percentage of two digits, rounded up so that it never claims too much.</summary>
    public static string Percent(double share)
    {
        var percent = 100 * share;
        if (percent is not (> 1e-300 and < 1e300))
            return double.IsNaN(percent) ? NoValue : Number(percent, 2) + "%";
        var unit = Math.Pow(10, Math.Floor(Math.Log10(percent)) - 1);
        var rounded = Math.Ceiling((percent / unit) - 1e-9) * unit;
        return (rounded is >= 1e-6 and < 1 ? rounded.ToString("0.#######", CultureInfo.InvariantCulture) : Number(rounded, 2)) + "%";
    }

    public static string Duration(double seconds) => seconds switch
    {
        < 1 => $"{Number(1000 * seconds, 3)} ms",
        < 120 => $"{Number(seconds, 3)} s",
        _ => double.IsFinite(seconds) ? $"{Number(seconds / 60, 3)} min" : NoValue,
    };

    /// <summary>A position from 0 to 1 as a number from 0 to 100, for SVG and CSS.</summary>
    public static string Hundredths(double position) => (100 * position).ToString("0.##", CultureInfo.InvariantCulture);

    public static string PngUri(ReadOnlySpan<double> frame, FrameShape shape) =>
        "data:image/png;base64," + Convert.ToBase64String(PngWriter.Encode(frame, shape));

    /// <summary>A paragraph of small print, from trusted markup.</summary>
    public static string Hint(string markup) => $"<p class=\"hint\">{markup}</p>";

    /// <summary>A table of plain text, in which each row ends with a bar that is a share of its cell long.</summary>
    public static string Table(string[] headings, IEnumerable<(string[] Cells, double Bar)> rows)
    {
        static string Cells(string tag, string[] cells) => string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"));
        var lines = rows.Select(row =>
            $"<tr>{Cells("td", row.Cells)}<td class=\"{(row.Bar < 0 ? "below" : "above")}\">"
            + $"<i style=\"width:{Hundredths(Math.Abs(row.Bar) is > 0 and var bar ? Math.Min(bar, 1) : 0)}%\"></i></td></tr>\n");
        return $"<div class=\"scroll\"><table>\n<thead><tr>{Cells("th", headings)}<td></td></tr></thead>\n"
            + $"<tbody>\n{string.Concat(lines)}</tbody></table></div>";
    }

    /// <summary>A titled box around trusted markup, or nothing when there is none.</summary>
    public static string Card(string title, string markup) =>
        markup.Length == 0 ? "" : $"<section class=\"card\"><h2>{Escape(title)}</h2>\n{markup}</section>\n";
}
