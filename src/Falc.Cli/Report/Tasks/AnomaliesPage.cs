using Falc.Cli.Solving;
using Falc.IO;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>What the report says about a table that was searched for anomalies.</summary>
internal sealed class AnomaliesPage(MatrixData input, AnomalyResult result)
{
    private const int MostPlots = 4;
    private const int RowsPlotted = 300;
    private readonly Matrix _given = input.ToDense();

    public string Headline => result.Anomalies.Count switch
    {
        0 => "No cell is an anomaly",
        1 => "1 cell is an anomaly",
        var count => $"{Count(count)} cells are anomalies",
    };

    public string FalseAlarms => result.ExpectedFalseAlarms switch
    {
        < 1e-3 => "noise alone would hardly ever raise an alarm",
        < 0.5 and var mean => $"noise alone would raise an alarm in 1 of {Number(1 / mean, 2)} such tables",
        var mean => $"noise alone would raise about {Number(mean, 2)} alarms in such a table",
    };

    public TaskPage Build()
    {
        var rule = $"A cell is listed when it is more than {Number(result.Threshold, 2)} standard deviations from what the other cells "
            + $"predict for it; {FalseAlarms}."
            + (result.HasHeavyTails ? " The ordinary deviations here are often large, and that is allowed for." : "");
        var advice = result.Anomalies.Count == 0
            ? "A lower --threshold lists the nearest misses."
            : "Go through anomalies.csv from the top. A higher --threshold gives a shorter list.";
        var verdict = result.IsUseful
            ? new Verdict("good", Headline, rule, advice)
            : new Verdict("partial", $"{Headline}, but only by each column's usual range", $"No pattern was found. {rule}", advice);
        Tile[] tiles =
        [
            new("Anomalies", Count(result.Anomalies.Count), $"of {Count(_given.Values.Length)} cells"),
            new("Threshold", Number(result.Threshold, 2), "standard deviations"),
            new("Left unexplained", Percent(Math.Min(1, result.UnexplainedShare)), "of a column's usual spread"),
            new("Period", result.Period is { } period ? Count(period) : "none", result.Period is null ? "in use" : "rows"),
        ];
        var pictures = result.IsOrdered && input.Rows > 1 ? Card("Over time", OverTime()) : Card("Scores", Map());
        return new TaskPage(verdict, tiles, pictures + Card("The largest anomalies", Largest()));
    }

    public ReportOutlier Describe(Anomaly anomaly) => new(
        input.RowNames()[anomaly.Row],
        input.ColumnNames()[anomaly.Column],
        _given[anomaly.Row, anomaly.Column],
        result.Expected[anomaly.Row, anomaly.Column],
        anomaly.Score);

    private string Largest() => result.Anomalies is [var top, ..]
        ? Table(
            ["Row", "Column", "Value", "Expected", "Score"],
            result.Anomalies.Take(HtmlReport.MostOutliers)
                .Select(anomaly => (Describe(anomaly).Cells(), anomaly.Score / Math.Abs(top.Score))))
            + Hint("The score is the distance from the expected value, in standard deviations.")
        : "";

    private string Map() => HeatMaps.Render(
        [new ReportPanel(
            "Scores", result.Scores, PanelScale.Diverging) { RowLabels = input.RowLabels, ColumnLabels = input.ColumnLabels }]);

    /// <summary>The whole record, and then the surroundings of the largest anomalies that are not already in view.</summary>
    private string OverTime()
    {
        var names = input.RowNames();
        var alarms = result.Anomalies.Select(anomaly => anomaly.Row).ToHashSet();
        var whole = new TimePlot(names, 0, input.Rows);
        List<string> plots =
        [
            input.Columns == 1
                ? WithAnomalies(whole.Line(row => _given[row, 0], "first"), 0).Render(input.ColumnNames()[0], "all rows")
                : whole.Line(row => result.RowScores[row], "first")
                    .Dots(row => alarms.Contains(row) ? result.RowScores[row] : double.NaN, "second")
                    .Render("Score of each row", "about 1 for an ordinary row"),
        ];
        var rows = Math.Min(2 * RowsPlotted, Math.Max(RowsPlotted / 2, 2 * (result.Period ?? 0)));
        var shown = new List<Anomaly>();
        foreach (var anomaly in result.Anomalies.TakeWhile(_ => shown.Count < MostPlots))
        {
            if (shown.Exists(other => other.Column == anomaly.Column && Math.Abs(other.Row - anomaly.Row) < rows / 2))
                continue;
            shown.Add(anomaly);
            var plot = TimePlot.Around(names, anomaly.Row, rows)
                .Line(row => result.Expected[row, anomaly.Column], "zero")
                .Line(row => _given[row, anomaly.Column], "first");
            plots.Add(WithAnomalies(plot, anomaly.Column).Render(input.ColumnNames()[anomaly.Column], $"around {names[anomaly.Row]}"));
        }

        var keys = TimePlot.Keys(("first", "Readings"), ("zero", "Expected"), ("spot second", "Anomalies"));
        return $"{keys}<div class=\"series\">{string.Concat(plots)}</div>";
    }

    private TimePlot WithAnomalies(TimePlot plot, int column) =>
        plot.Dots(row => Math.Abs(result.Scores[row, column]) > result.Threshold ? _given[row, column] : double.NaN, "second");
}
