using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO.Cells;

namespace Falc.Cli.Commands;

/// <summary><c>falc realize</c>: minimal system realization.</summary>
internal sealed class RealizeCommand : Command
{
    private readonly Argument<string> _response = new("h") { Description = "The impulse response, from time 0: one row or one column." };
    private readonly Option<double?> _noise = NumberOption.NotNegative("--noise", "The largest error δ in any sample.");
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public RealizeCommand()
        : base("realize", "Find the smallest state-space model whose impulse response is within δ of h.")
    {
        Arguments.Add(_response);
        _noise.Required = true;
        Options.Add(_noise);
        _solve = new SolveOptions(this);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples("falc realize impulse.csv --noise 0.01");
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_response);
        using var job = new Job(parsed, _solve, path);
        var input = _layout.ReadWhole(parsed, job, path, _reading.ToReadOptions(parsed), InputLayout.Matrix);
        var samples = input.AsVector(path);
        var answer = SystemRealization.Solve(samples, parsed.GetValue(_noise) ?? 0, job.Solver, job.Cancellation);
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
