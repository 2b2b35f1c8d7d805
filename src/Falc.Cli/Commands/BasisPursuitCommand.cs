using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;

namespace Falc.Cli.Commands;

/// <summary><c>falc bp</c>: sparse recovery.</summary>
internal sealed class BasisPursuitCommand : Command
{
    private const string Title = "Basis pursuit";
    private readonly Argument<string> _matrix = new("A") { Description = "The measurement matrix, dense or sparse." };
    private readonly Argument<string> _measurements = new("b") { Description = "The measurements: one column for each signal." };
    private readonly Option<double?> _noise = NumberOption.NotNegative("--noise", "The noise δ to allow in each column of b. Default: 0.");
    private readonly Option<bool> _nonnegative = new("--nonnegative") { Description = "Keep x nonnegative." };
    private readonly Option<string> _weights = new("--weights") { Description = "A file with a weight for each entry of x.", HelpName = "FILE" };
    private readonly Option<double[]> _noisePath = NumberOption.List("--noise-path", "Solve for each of these δ, each from the answer before.");
    private readonly SolveOptions _solve;
    private readonly InputOptions _reading;

    public BasisPursuitCommand()
        : base("bp", "Recover a sparse signal: min ‖x‖₁ with ‖Ax − b‖₂ ≤ δ.")
    {
        Arguments.Add(_matrix);
        Arguments.Add(_measurements);
        this.AddOptions(_noise, _nonnegative, _weights, _noisePath);
        this.AllowOneOf(_noise, _noisePath);
        (_solve, _reading) = (new SolveOptions(this), new InputOptions(this));
        this.WithExamples("falc bp A.npy b.npy", "falc bp problem.mat:A problem.mat:b --noise 0.01 --nonnegative");
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var (matrixPath, dataPath, weightsPath) = (parsed.GetRequiredValue(_matrix), parsed.GetRequiredValue(_measurements), parsed.GetValue(_weights));
        using var job = new Job(parsed, _solve, matrixPath, dataPath, weightsPath);
        var reading = _reading.ToReadOptions(parsed);
        var (a, b) = (job.Read(matrixPath, reading), job.Read(dataPath, reading));
        b = b.Rows == 1 && b.Columns == a.Rows ? b.Transposed() : b;
        var options = new BasisPursuitOptions(job.Solver)
        {
            Noise = parsed.GetValue(_noise) ?? 0,
            Nonnegative = parsed.GetValue(_nonnegative),
            Weights = weightsPath is null ? default : job.Read(weightsPath, reading).AsVector(weightsPath),
        };
        var map = job.Prepare(() => a.Dense is null ? LinearOperator.Sparse(a.Sparse!) : LinearOperator.Dense(a.Dense));
        return parsed.GetValue(_noisePath) is { Length: > 0 } noises
            ? job.FinishPath(Title, a, "noise", noises, BasisPursuit.SolveNoisePath(map, b.ToDense(), noises, options, job.Cancellation), Describe)
            : job.Finish(Title, a.OutputFormat, BasisPursuit.Solve(map, b.ToDense(), options, job.Cancellation), Describe);

        void Describe(BasisPursuitResult result, Outputs outputs)
        {
            var nonzeros = result.X.Values.Length - result.X.Values.Count(0.0);
            outputs.Add("x", a.ForColumns(result.X) with { ColumnLabels = b.Columns > 1 ? b.ColumnLabels : null, Axes = b.Axes == 1 ? 1 : 2 });
            outputs.Details.Add(("nonzeros", nonzeros));
            outputs.Findings.Add($"{nonzeros} of {result.X.Values.Length} entries of x are not zero");
            outputs.Panels = () => [new ReportPanel("x", result.X, PanelScale.Diverging) { RowLabels = a.ColumnLabels }];
        }
    }
}
