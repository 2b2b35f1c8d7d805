using System.Text.RegularExpressions;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>Lays out the report as one HTML page that runs no script and loads nothing.</summary>
internal static partial class HtmlReport
{
    /// <summary>The length of the table of outliers.</summary>
    public const int MostOutliers = 20;

    public static string Render(ReportModel model)
    {
        var plots = Card("Convergence", Charts.Convergence(model)) + Card("Singular values", Charts.SingularValues(model.SingularValues));
        var warnings = model.Warnings.Count == 0 ? "" : $"<section class=\"warnings\"><h2>Warnings</h2>{List(model.Warnings)}</section>\n";
        var solver = Verdict.Of(model);
        string[] sections = model.Task is { } task
            ? [
                solver.Advice is null ? "" : Banner(solver),
                Banner(task.Verdict),
                warnings,
                Tiles(task.Tiles),
                task.Cards,
                Card("Notes", List([.. model.Notes, TaskProof(model)])),
            ]
            : [
                Banner(solver),
                warnings,
                Figures(model),
                Card("Result", Panels(model.Panels)),
                Card("Largest outliers", Outliers(model.Outliers)),
                plots.Length == 0 ? "" : $"<div class=\"pair\">{plots}</div>\n",
                Card("Notes", List(model.Notes)),
            ];
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{Escape(model.InputName)} · {Escape(model.Title)}</title>
            <style>
            {Stylesheet.Text}
            </style>
            </head>
            <body>
            <main>
            <header><p><code>falc {Escape(model.Command)}</code> {Escape(model.Title)}</p><h1>{Escape(model.InputName)}</h1></header>
            {string.Concat(sections)}</main>
            </body>
            </html>

            """;
    }

    private static string Banner(Verdict verdict) =>
        $"<section class=\"verdict {verdict.Tone}\"><h2>{Escape(verdict.Headline)}</h2><p>{Escape(verdict.Detail)}</p>" +
        (verdict.Advice is null ? "" : $"<p><b>Next:</b> {Prose(verdict.Advice)}</p>") + "</section>\n";

    private static string Figures(ReportModel model)
    {
        var proven = Verdict.ProvenGap(model);
        var floor = model.LowerBound is { } bound ? $"lower bound {Number(bound, 7)}" : "no lower bound";
        Tile?[] tiles =
        [
            model.Rank is { } rank ? new("Rank", Count(rank), rank == 1 ? "pattern found" : "patterns found") : null,
            new("Objective", Number(model.Objective, 7), floor),
            (proven ?? model.Gap) is { } gap
                ? new(proven is null ? "Estimated gap" : "Proven gap", Percent(gap), $"tolerance {Percent(model.GapTolerance)}")
                : null,
            new("Residual", Number(model.Residual, 2), $"tolerance {Number(model.ResidualTolerance, 2)}"),
            new("Time", Duration(model.Seconds), $"{Count(model.Steps)} step{(model.Steps == 1 ? "" : "s")}"),
        ];
        return Tiles(tiles.OfType<Tile>());
    }

    private static string Tiles(IEnumerable<Tile> tiles)
    {
        var boxes = tiles.Select(tile =>
            $"<div><dt>{Escape(tile.Name)}</dt><dd>{Escape(tile.Value)}</dd><dd>{Escape(tile.Remark)}</dd></div>");
        return $"<dl class=\"tiles\">{string.Concat(boxes)}</dl>\n";
    }

    private static string TaskProof(ReportModel model) =>
        $"This took {Duration(model.Seconds)}." + (model is { Status: "optimal", Gap: > 0 }
            ? $" The convex problem behind it was solved to a proven {Percent(model.Gap.Value)}. The proof does not cover any refit."
            : "");

    private static string Panels(IReadOnlyList<ReportPanel> panels)
    {
        var isPicture = panels.Where(panel => !panel.Values.Values.IsEmpty).ToLookup(panel => panel.Frame is { Channels: 1 or 3 });
        var isVector = isPicture[false].ToLookup(panel => panel.Values.Rows == 1 || panel.Values.Columns == 1);
        return FramePictures.Render([.. isPicture[true]]) + HeatMaps.Render([.. isVector[false]]) +
            (isVector[true].Any() ? $"<div class=\"vectors\">{string.Concat(isVector[true].Select(Charts.Vector))}</div>" : "");
    }

    private static string Outliers(IReadOnlyList<ReportOutlier> outliers)
    {
        if (outliers.Count == 0)
            return "";
        var shown = outliers.Take(MostOutliers).ToArray();
        var largest = ValueSummary.Of([.. shown.Select(outlier => outlier.Deviation)]).Magnitude;
        return Table(
            ["Row", "Column", "Value", "Expected", "Deviation"], shown.Select(outlier => (outlier.Cells(), outlier.Deviation / largest)))
            + Hint("Expected is what the low-rank part gives for the cell.");
    }

    private static string List(IReadOnlyList<string> items) =>
        items.Count == 0 ? "" : $"<ul>{string.Concat(items.Select(item => $"<li>{Prose(item)}</li>"))}</ul>";

    /// <summary>Escaped text, with command-line options set as code.</summary>
    private static string Prose(string text) => OptionName().Replace(Escape(text), "<code>$0</code>");

    [GeneratedRegex("(?<![^ (])--[a-z][a-z-]*")]
    private static partial Regex OptionName();
}
