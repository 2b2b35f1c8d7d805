using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;

namespace Falc.Cli.Commands;

/// <summary><c>falc sparse-pca</c>: sparse principal components.</summary>
internal sealed class SparsePcaCommand : Command
{
    private const string SamplesHint = "If its rows are samples, add --samples.";
    private readonly Argument<string> _data =
        new("COVARIANCE") { Description = "The covariance matrix Σ, or with --samples the raw data." };
    private readonly Option<int[]> _nonzeros = new("--nonzeros")
    {
        Description = "How many variables each component uses, such as 7,4,4. It takes the place of --sparsity and --trace.",
        HelpName = "a,b,...",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = Counts,
    };

    private readonly Option<double?> _sparsity =
        NumberOption.NotNegative("--sparsity", "The weight μ. Larger values give more zeros; start near 1/(variables).");
    private readonly Option<double?> _trace = NumberOption.NotNegative("--trace", "The weight ν. Larger values give fewer components.");
    private readonly Option<bool> _samples =
        new("--samples") { Description = "The input has a sample in each row and a variable in each column." };
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public SparsePcaCommand()
        : base("sparse-pca", "Find principal components with exact zeros: by counts, or by min ‖X − Σ‖ + μ‖X‖₁ + ν tr X with X ⪰ 0.")
    {
        Arguments.Add(_data);
        this.AddOptions(_nonzeros, _sparsity, _trace, _samples);
        this.AllowOneOf(_nonzeros, _sparsity);
        this.AllowOneOf(_nonzeros, _trace);
        Validators.Add(result =>
        {
            if (result.GetResult(_nonzeros) is null && (result.GetResult(_sparsity) is null || result.GetResult(_trace) is null))
                result.AddError("Give --nonzeros, or both --sparsity and --trace.");
        });
        _solve = new SolveOptions(this);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples(
            "falc sparse-pca survey.csv --samples --nonzeros 3,3",
            "falc sparse-pca covariance.csv --sparsity 0.12 --trace 0.1",
            "falc sparse-pca survey.csv --samples --sparsity 0.15 --trace 0.25");
        SetAction(Run);
    }

    private static int[] Counts(ArgumentResult result)
    {
        var text = result.Tokens[^1].Value;
        var counts = Array.ConvertAll(text.Split(','), word => int.TryParse(word, CultureInfo.InvariantCulture, out var count) ? count : 0);
        if (counts.Min() < 1)
            result.AddError($"--nonzeros takes whole numbers from 1 with commas between them, not '{text}'.");
        return counts;
    }

    private static void AddComponents(Outputs outputs, MatrixData input, Matrix loadings, IReadOnlyList<double> variances, double total)
    {
        outputs.Add("loadings", input.ForColumns(loadings));
        outputs.Add("explained-variance", input.Vector([.. variances]));
        var share = total > 0 ? variances.Sum() / total : 0;
        outputs.Rank = loadings.Columns;
        outputs.Details.Add(("explainedShare", share));
        outputs.Findings.Add(Summary.Text($"the components explain {100 * share:0.0}% of the variance"));
    }

    private static int ByCounts(Job job, MatrixData input, Matrix covariance, int[] counts, bool hasSamples)
    {
        job.UseLooseDefaults();
        var answer = SparsePca.WithNonzeros(covariance, counts, job.Solver, job.Cancellation);
        var names = input.ColumnLabels;
        return job.Finish("Sparse PCA", input.OutputFormat, answer, (result, outputs) =>
        {
            AddComponents(outputs, input, result.Loadings, result.ExplainedVariance, result.TotalVariance);
            if (hasSamples)
                outputs.Add("scores", input.ForRows(SparsePca.Scores(input.ToDense(), result.Loadings)));
            outputs.Findings.Add("the proof covers the relaxations that chose the variables, and not the refit of the loadings");
            outputs.Panels = () =>
            [
                new ReportPanel("Covariance", covariance) { RowLabels = names, ColumnLabels = names },
                new ReportPanel("Loadings", result.Loadings, PanelScale.Diverging) { RowLabels = names },
            ];
        });
    }

    /// <summary>Names the pair of cells that differ most.</summary>
    private static UsageException Asymmetry(string path, MatrixData input, Matrix values)
    {
        var (row, column) = Enumerable.Range(0, values.Values.Length)
            .Select(cell => (Row: cell % values.Rows, Column: cell / values.Rows))
            .MaxBy(cell => Math.Abs(values[cell.Row, cell.Column] - values[cell.Column, cell.Row]));
        var cells = Summary.Text($"{values[row, column]:G6} at {input.Place(row, column)}, and {values[column, row]:G6} opposite");
        return new UsageException($"{path} is not symmetric: it has {cells}. {SamplesHint}");
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_data);
        using var job = new Job(parsed, _solve, path);
        var input = _layout.ReadWhole(parsed, job, path, _reading.ToReadOptions(parsed), InputLayout.UsuallyMatrix);
        if (parsed.GetValue(_samples) && input is { Sparse: { } cells, RowLabels: not null }
            && cells.Count < (long)cells.Rows * cells.Columns)
        {
            job.Warn($"{path} lacks some cells, which count as 0. If they are missing readings, fill them with the impute task first.");
        }

        if (!parsed.GetValue(_samples) && input.Rows != input.Columns)
            throw new UsageException($"{path} is {input.Rows}×{input.Columns}, and a covariance matrix is square. {SamplesHint}");
        var covariance = parsed.GetValue(_samples) ? job.Prepare(() => SparsePca.Covariance(input.ToDense())) : input.ToDense();
        try
        {
            return parsed.GetValue(_nonzeros) is { Length: > 0 } counts
                ? ByCounts(job, input, covariance, counts, parsed.GetValue(_samples))
                : ByWeights(parsed, job, input, covariance);
        }
        catch (ArgumentException refusal) when (refusal.ParamName == nameof(covariance) && !parsed.GetValue(_samples))
        {
            throw Asymmetry(path, input, covariance);
        }
    }

    private int ByWeights(ParseResult parsed, Job job, MatrixData input, Matrix covariance)
    {
        var (sparsity, trace) = (parsed.GetValue(_sparsity) ?? 0, parsed.GetValue(_trace) ?? 0);
        var answer = SparsePca.Solve(covariance, sparsity, trace, job.Solver, job.Cancellation);
        var names = input.ColumnLabels;
        return job.Finish("Sparse PCA", input.OutputFormat, answer, (result, outputs) =>
        {
            outputs.Add("x", input.ForColumns(result.X) with { ColumnLabels = names });
            AddComponents(outputs, input, result.Loadings, result.ExplainedVariance, result.TotalVariance);
            outputs.Panels = () =>
            [
                new ReportPanel("Covariance", covariance) { RowLabels = names, ColumnLabels = names },
                new ReportPanel("X", result.X) { RowLabels = names, ColumnLabels = names },
                new ReportPanel("Loadings", result.Loadings, PanelScale.Diverging) { RowLabels = names },
            ];
        });
    }
}
