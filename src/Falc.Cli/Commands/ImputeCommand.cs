using System.CommandLine;
using System.Globalization;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Text;

namespace Falc.Cli.Commands;

/// <summary><c>falc impute</c>: fills the gaps of a table.</summary>
internal sealed class ImputeCommand : TableTaskCommand
{
    private const string BoundsHelp = "Keep fills in a range, such as 0:100 for all columns or humidity=0:100 for one. May be repeated.";
    private readonly Option<string[]> _bounds;

    public ImputeCommand()
        : this(new("--bounds") { Description = BoundsHelp, HelpName = "[COLUMN=]LOW:HIGH" })
    {
    }

    private ImputeCommand(Option<string[]> bounds)
        : base("impute", "Fill the gaps of a table, and say how far to trust each column.", bounds)
    {
        _bounds = bounds;
        this.WithExamples("falc impute readings.csv --report", "falc impute readings.csv --missing -200 --bounds humidity=0:100");
    }

    protected override int Solve(ParseResult parsed, Job job, MatrixData input, int? period)
    {
        var bounds = Bounds(parsed.GetValue(_bounds) ?? [], input);
        var options = new ImputationOptions(job.SolverFor(input)) { Period = period, Bounds = bounds };
        var answer = Imputation.Solve(input.ToDense(), options, job.Cancellation);
        return job.Finish("Filling gaps", input.OutputFormat, answer, (result, outputs) => Describe(result, outputs, input));
    }

    private static void Describe(ImputationResult result, Outputs outputs, MatrixData input)
    {
        var page = new ImputePage(input, result);
        outputs.Add("completed", input.WithValues(result.Completed));
        outputs.Add("column-errors.csv", stream => TableColumn.Write(
            stream,
            input.Dialect,
            result.Columns.Count,
            TableColumn.OfLabels("column", result.Columns.Count == input.Columns ? input.ColumnLabels : input.RowLabels, column => column),
            TableColumn.OfNumbers("gaps", column => result.Columns[column].Gaps),
            TableColumn.OfNumbers("heldOutError", column => result.Columns[column].HeldOutError),
            TableColumn.OfNumbers("meanError", column => result.Columns[column].MeanError)));
        outputs.Details.AddRange(
            ("heldOutError", result.HeldOutError ?? double.NaN),
            ("meanError", result.MeanError ?? double.NaN),
            ("filled", page.Filled),
            ("period", result.Period ?? double.NaN));
        outputs.Headline = $"{page.Headline}{(page.Filled > 0 ? $", from {page.Sources}" : "")}";
        if (result is { HeldOutError: { } error, MeanError: { } meanError })
        {
            outputs.Findings.Add(
                Summary.Text($"on hidden readings the error is {error:G3} standard deviations, and that of the means {meanError:G3}"));
        }

        outputs.Task = page.Build;
    }

    /// <summary>A range for one column overrides one for all.</summary>
    private static Dictionary<int, (double, double)> Bounds(string[] given, MatrixData input)
    {
        var bounds = new Dictionary<int, (double, double)>();
        foreach (var text in given.OrderBy(text => text.Contains('=', StringComparison.Ordinal)))
        {
            var equals = text.LastIndexOf('=');
            if (text[(equals + 1)..].Split(':') is not [var from, var to] || End(from, double.NegativeInfinity) is not { } low
                || End(to, double.PositiveInfinity) is not { } high || low > high)
            {
                throw new UsageException($"--bounds takes LOW:HIGH or COLUMN=LOW:HIGH, such as 0:100 or humidity=0:, not '{text}'.");
            }

            foreach (var column in equals < 0 ? Enumerable.Range(0, input.Columns) : [ColumnOf(text[..equals], input)])
                bounds[column] = (low, high);
        }

        return bounds;
    }

    private static double? End(string text, double open) => text.Length == 0 ? open
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value
        : null;

    private static int ColumnOf(string name, MatrixData input) => input.ColumnNames().ToList().IndexOf(name) is >= 0 and var column ? column
        : int.TryParse(name, out var number) && number >= 1 && number <= input.Columns ? number - 1
        : throw new UsageException($"--bounds names '{name}', which is neither a column's label nor a number from 1 to {input.Columns}.");
}
