using Falc.Cli.Solving;
using Falc.IO;
using Falc.Models;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>What the report says about a system that was identified from records or from an impulse response.</summary>
internal sealed class IdentificationPage(MatrixData measured, IdentificationResult result)
{
    private const int MostPlots = 8;
    private const int MostListed = 40;
    private const int RowsPlotted = 400;

    public string Headline => result.Fit.Count == 1
        ? $"A model of order {result.Order} fits {Judged} to {Share(result.Fit[0])}"
        : $"A model of order {result.Order} fits {Judged} to {Share(result.Fit.Min())} in the worst of {result.Fit.Count} channels";

    private string Judged => result.HeldOutSamples > 0 ? "the held-out samples" : "the response";

    public TaskPage Build()
    {
        var method = result.HeldOutSamples > 0
            ? $"The last {Count(result.HeldOutSamples)} samples took no part in the fit, and were simulated from the inputs alone. "
                + "A fit of 100% is exact, and 0% is no better than the mean."
            : "The fit is measured on the samples that were fitted. A fit of 100% is exact, and 0% is no better than zero.";
        var verdict = result.Fit.Min() >= IdentificationChecks.GoodFit
            ? new Verdict("good", Headline, method, "Use the files named a, b, c and d. The eigenvalues of a are the poles.")
            : new Verdict("partial", Headline, method, "Read the warnings before you rely on this model.");
        Tile[] tiles =
        [
            new("Order", Count(result.Order), "states"),
            new("Worst fit", Share(result.Fit.Min()), $"on {Judged}"),
            new("Inputs and outputs", $"{result.D.Columns} and {result.D.Rows}", $"{Count(measured.Rows)} samples"),
        ];
        var worstFirst = Enumerable.Range(0, measured.Columns).OrderBy(column => result.Fit[column]).ToArray();
        var rows = worstFirst.Take(MostListed).Select(column => (
            new[] { measured.ColumnNames()[column], Share(result.Fit[column]), Number(result.Noise[column], 3) },
            Math.Max(0, result.Fit[column])));
        var table = Table(["Channel", "Fit", "Typical error"], rows) + Hint("Errors are in each channel's own units.");
        return new TaskPage(verdict, tiles, Card($"The model on {Judged}", Plots(worstFirst)) + Card("The fit of each channel", table));
    }

    private static string Share(double fit) => Summary.Text($"{100 * fit:0.0}%");

    private string Plots(int[] columns)
    {
        var values = measured.ToDense();
        var first = result.HeldOutSamples > 0 ? measured.Rows - result.HeldOutSamples : 0;
        var plots = columns.Take(MostPlots).Select(column =>
            new TimePlot(measured.RowNames(), first, Math.Min(RowsPlotted, measured.Rows - first))
                .Line(row => values[row, column], "first")
                .Line(row => result.Simulated[row, column], "second")
                .Render(measured.ColumnNames()[column], $"fit {Share(result.Fit[column])}"));
        return $"{TimePlot.Keys(("first", "Measured"), ("second", "Model"))}<div class=\"series\">{string.Concat(plots)}</div>";
    }
}
