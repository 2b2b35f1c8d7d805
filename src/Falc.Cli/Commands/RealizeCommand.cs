using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;

namespace Falc.Cli.Commands;

/// <summary><c>falc realize</c>: a state-space model from records or from an impulse response.</summary>
internal sealed class RealizeCommand : Command
{
    private readonly Argument<string> _response = new("OUTPUTS")
    {
        Description = "The outputs, or without --inputs the impulse response from time 0: a sample in each row, a channel in each column.",
    };

    private readonly Option<string> _inputs =
        new("--inputs") { Description = "The inputs that gave these outputs, laid out in the same way.", HelpName = "file" };
    private readonly Option<int?> _inputCount = NumberOption.Count(
        "--input-count", "The inputs of an impulse response, whose columns list all outputs for each in turn. Default: 1.");
    private readonly Option<int?> _order = NumberOption.Count("--order", "The number of states. Default: chosen from the data.");
    private readonly Option<double?> _noise =
        NumberOption.NotNegative("--noise", "The largest error δ in any sample of a single impulse response. Default: estimated.");
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public RealizeCommand()
        : base("realize", "Find a small state-space model from input and output records, or from an impulse response.")
    {
        Arguments.Add(_response);
        this.AddOptions(_inputs, _inputCount, _order, _noise);
        this.AllowOneOf(_inputs, _inputCount, _noise);
        this.AllowOneOf(_order, _noise);
        _solve = new SolveOptions(this);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples(
            "falc realize outputs.csv --inputs inputs.csv --report",
            "falc realize responses.csv --input-count 2",
            "falc realize impulse.csv --noise 0.01");
        SetAction(Run);
    }

    /// <summary>One row is one channel.</summary>
    private static MatrixData Upright(MatrixData data) => data.Rows == 1 ? data.Transposed() : data;

    private static void Describe(IdentificationResult result, Outputs outputs, MatrixData measured, MatrixData? inputs)
    {
        var names = inputs is null ? null : measured.ColumnLabels;
        outputs.Add("a", measured.Unlabelled(result.A));
        outputs.Add("b", measured.Unlabelled(result.B) with { ColumnLabels = inputs?.ColumnLabels });
        outputs.Add("c", measured.Unlabelled(result.C) with { RowLabels = names });
        outputs.Add("d", measured.Unlabelled(result.D) with { RowLabels = names, ColumnLabels = inputs?.ColumnLabels });
        outputs.Add("simulated", measured.WithValues(result.Simulated));
        outputs.Add("fit", measured.Vector([.. result.Fit]) with { RowLabels = measured.ColumnLabels });
        outputs.Add("noise", measured.Vector([.. result.Noise]) with { RowLabels = measured.ColumnLabels });
        if (inputs is not null)
        {
            outputs.Add("initial-state", measured.Vector([.. result.InitialState]));
            outputs.Add("state-offset", measured.Vector([.. result.StateOffset]));
            outputs.Add("output-offset", measured.Vector([.. result.OutputOffset]) with { RowLabels = names });
        }

        var page = new IdentificationPage(measured, result);
        outputs.Rank = result.Order;
        outputs.Details.AddRange(("fit", result.Fit.Min()), ("heldOutSamples", result.HeldOutSamples));
        outputs.Headline = page.Headline;
        outputs.Findings.Add("the model is a refit of the convex solve's answer, and the proof does not cover the refit");
        outputs.Task = page.Build;
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_response);
        var inputsPath = parsed.GetValue(_inputs);
        using var job = new Job(parsed, _solve, path, inputsPath);
        MatrixData Read(string file) => _layout.ReadWhole(parsed, job, file, _reading.ToReadOptions(parsed), InputLayout.Matrix);
        var input = Read(path);
        if (parsed.GetValue(_noise) is { } noise)
        {
            return input.Rows == 1 || input.Columns == 1
                ? WithinNoise(job, input, input.AsVector(path), noise)
                : throw new UsageException(
                    $"{path} is {input.Rows}×{input.Columns}, and --noise is for one row or one column. Leave it out here.");
        }

        var measured = Upright(input);
        var inputs = inputsPath is null ? null : Upright(Read(inputsPath));
        if (inputs is not null && inputs.Rows != measured.Rows)
            throw new UsageException($"{inputsPath} has {inputs.Rows} rows and {path} has {measured.Rows}. Both need one for each sample.");
        job.UseLooseDefaults();
        var (count, order, options) = (parsed.GetValue(_inputCount) ?? 1, parsed.GetValue(_order), job.SolverFor(measured));
        var answer = inputs is null
            ? SystemIdentification.FromImpulseResponse(measured.ToDense(), count, order, options, job.Cancellation)
            : SystemIdentification.FromRecords(measured.ToDense(), inputs.ToDense(), order, options, job.Cancellation);
        return job.Finish(
            "System identification", input.OutputFormat, answer, (result, outputs) => Describe(result, outputs, measured, inputs));
    }

    private static int WithinNoise(Job job, MatrixData input, double[] samples, double noise)
    {
        var answer = SystemRealization.Solve(samples, noise, job.Solver, job.Cancellation);
        return job.Finish("System realization", input.OutputFormat, answer, (result, outputs) =>
        {
            outputs.Add("response", input.Vector(result.Response.Values));
            outputs.Add("a", input.Unlabelled(result.A));
            outputs.Add("b", input.Unlabelled(result.B));
            outputs.Add("c", input.Unlabelled(result.C));
            outputs.Rank = result.Order;
            outputs.Details.Add(("fitError", result.FitError));
            outputs.Findings.Add(Summary.Text($"a model of order {result.Order} is within {result.FitError:G3} of every sample"));
            outputs.Panels =
                () => [new ReportPanel("Samples", Matrix.Wrap(samples, samples.Length, 1)), new ReportPanel("Response", result.Response)];
        });
    }
}
