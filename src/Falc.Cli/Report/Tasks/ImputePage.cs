using Falc.Cli.Solving;
using Falc.IO;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>What the report says about a table whose gaps were filled.</summary>
internal sealed class ImputePage(MatrixData input, ImputationResult result)
{
    private const int MostPlots = 6;
    private const int MostListed = 40;
    private const int RowsPlotted = 240;
    private readonly Matrix _given = input.ToDense();

    public int Gaps => result.Columns.Sum(column => column.Gaps);

    public int Filled => Gaps - result.Completed.Values.Count(double.NaN);

    public string Headline => Gaps == 0 ? "The table has no gaps" : $"Filled {Count(Filled)} of {Count(Gaps)} gaps";

    public string Sources => result switch
    {
        { Period: { } period } => $"the row's other cells, its neighbours, and the rows a period of {period} away",
        { UsesOrder: true } => "the row's other cells and its neighbours",
        _ => "the row's other cells",
    };

    public TaskPage Build()
    {
        var share = result.HeldOutError / result.MeanError;
        var verdict = result.IsUseful
            ? new Verdict(
                "good",
                Headline,
                $"To test the fills, known readings were hidden and filled in the same way. The error was {Percent(share ?? 0)} of "
                + $"that of using each column's mean. The fills draw on {Sources}.",
                "Use the file named completed. Check below that the columns you rely on have an error you can accept.")
            : new Verdict(
                "partial",
                $"{Headline}, but no better than with each column's mean",
                "On known readings that were hidden as a test, the fills were not shown to beat the mean. Treat them as placeholders.",
                "Add columns that are related to these, or put the rows in time order.");
        Tile[] tiles =
        [
            new("Gaps filled", Count(Filled), $"of {Count(_given.Values.Length)} cells"),
            new("Error of the fills", Number(result.HeldOutError ?? double.NaN, 2), "standard deviations, on hidden readings"),
            new("Error of the means", Number(result.MeanError ?? double.NaN, 2), "the trivial answer"),
            new("Order of rows", result.UsesOrder ? "used" : "not used", result.Period is { } period ? $"period {period}" : "no period"),
        ];
        var isOneRow = result.Columns.Count < input.Columns;
        return new TaskPage(
            verdict,
            tiles,
            isOneRow
                ? Card("Completed", Charts.Vector(new ReportPanel("Completed", result.Completed)))
                : Card("How far to trust each column", Errors()) + Pictures());
    }

    private IEnumerable<int> ByGaps() => Enumerable.Range(0, input.Columns).OrderByDescending(column => result.Columns[column].Gaps);

    private string Errors()
    {
        var rows = ByGaps().Take(MostListed).Select(column =>
        {
            var (gaps, error, meanError) = result.Columns[column];
            string[] cells = [input.ColumnNames()[column], Count(gaps), Number(error, 3), Number(meanError, 3)];
            return (cells, error / meanError);
        });
        return Table(["Column", "Gaps", "Typical error of a fill", "Of the mean"], rows) + Hint(
            "Errors are in each column's own units. A short bar means that the fills are much better than the mean."
            + (input.Columns > MostListed ? " column-errors.csv has all columns." : ""));
    }

    private string Pictures()
    {
        if (!result.UsesOrder)
        {
            ReportPanel Panel(string name, Matrix values) =>
                new(name, values) { RowLabels = input.RowLabels, ColumnLabels = input.ColumnLabels };
            return Card("Where the gaps were", HeatMaps.Render([Panel("Observed", _given), Panel("Completed", result.Completed)]));
        }

        var plots = ByGaps().Where(column => result.Columns[column].Gaps is > 0 and var gaps && gaps < input.Rows).Take(MostPlots)
            .Select(column => TimePlot.Around(input.RowNames(), MostTelling(column), RowsPlotted)
                .Line(row => result.Completed[row, column], "second")
                .Line(row => _given[row, column], "first")
                .Render(input.ColumnNames()[column], $"{Count(result.Columns[column].Gaps)} gaps"))
            .ToList();
        var keys = TimePlot.Keys(("first", "Readings"), ("second", "Fills"));
        return Card("The fills over time", plots.Count == 0 ? "" : $"{keys}<div class=\"series\">{string.Concat(plots)}</div>");
    }

    /// <summary>The middle of the stretch that is nearest to a quarter gaps, so that fills and readings show side by side.</summary>
    private int MostTelling(int column)
    {
        var length = Math.Min(RowsPlotted, input.Rows);
        var starts = Enumerable.Range(0, ((input.Rows - length) / (RowsPlotted / 4)) + 2)
            .Select(k => Math.Min(k * RowsPlotted / 4, input.Rows - length));
        double Distance(int gaps) => gaps == 0 ? length : Math.Abs(gaps - (length / 4.0));
        return starts.MinBy(start => Distance(_given.Column(column).Slice(start, length).Count(double.NaN))) + (length / 2);
    }
}
