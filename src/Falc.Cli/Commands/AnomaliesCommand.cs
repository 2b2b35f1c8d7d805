using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Text;

namespace Falc.Cli.Commands;

/// <summary><c>falc anomalies</c>: the cells that the rest of a table does not explain.</summary>
internal sealed class AnomaliesCommand : TableTaskCommand
{
    private readonly Option<double?> _threshold;

    public AnomaliesCommand()
        : this(NumberOption.Positive("--threshold", "List cells beyond this score. Default: one clean table in twenty has an alarm."))
    {
    }

    private AnomaliesCommand(Option<double?> threshold)
        : base("anomalies", "Find the cells that the rest of a table, or of a series, does not explain.", threshold)
    {
        _threshold = threshold;
        this.WithExamples("falc anomalies readings.csv --report", "falc anomalies visits.csv --period 168 --threshold 6");
    }

    protected override int Solve(ParseResult parsed, Job job, MatrixData input, int? period)
    {
        var options = new AnomalyOptions(job.SolverFor(input)) { Period = period, Threshold = parsed.GetValue(_threshold) };
        var answer = AnomalyDetection.Solve(input.ToDense(), options, job.Cancellation);
        return job.Finish("Finding anomalies", input.OutputFormat, answer, (result, outputs) => Describe(result, outputs, input));
    }

    private static void Describe(AnomalyResult result, Outputs outputs, MatrixData input)
    {
        var page = new AnomaliesPage(input, result);
        var found = result.Anomalies;
        outputs.Add("expected", input.WithValues(result.Expected));
        outputs.Add("scores", input.WithValues(result.Scores));
        outputs.Add("row-scores", input.Vector([.. result.RowScores]) with
        {
            RowLabels = input.RowLabels,
            CornerLabel = input.CornerLabel,
            ColumnLabels = input.ColumnLabels is null ? null : ["score"],
        });
        outputs.Add("anomalies.csv", stream => TableColumn.Write(
            stream,
            input.Dialect,
            found.Count,
            TableColumn.OfLabels("row", input.RowLabels, k => found[k].Row),
            TableColumn.OfLabels("column", input.ColumnLabels, k => found[k].Column),
            TableColumn.OfNumbers("value", k => input.Dense![found[k].Row, found[k].Column]),
            TableColumn.OfNumbers("expected", k => result.Expected[found[k].Row, found[k].Column]),
            TableColumn.OfNumbers("score", k => found[k].Score)));
        outputs.Rank = result.Rank;
        outputs.Details.AddRange(
            ("threshold", result.Threshold),
            ("anomalies", found.Count),
            ("period", result.Period ?? double.NaN),
            ("expectedFalseAlarms", result.ExpectedFalseAlarms));
        outputs.Headline = page.Headline + (found.Count > 0 && page.Describe(found[0]) is var top
            ? Summary.Text($"; the largest is row {top.Row}, column {top.Column}: {top.Value:G5}, expected {top.Expected:G5}")
            : "");
        outputs.Findings.Add(Summary.Text($"the threshold is {result.Threshold:G3} standard deviations; {page.FalseAlarms}"));
        if (result.Period is { } period)
            outputs.Findings.Add($"the data repeats every {period} rows");
        outputs.Task = page.Build;
    }
}
