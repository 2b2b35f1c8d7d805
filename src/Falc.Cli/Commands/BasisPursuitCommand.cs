using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;

namespace Falc.Cli.Commands;

/// <summary><c>falc bp</c>: sparse recovery.</summary>
internal sealed class BasisPursuitCommand : Command
{
    private const string Title = "Basis pursuit";
    private readonly Argument<string> _matrix = new("A") { Description = "The measurement matrix, dense or sparse." };
    private readonly Argument<string> _measurements = new("b") { Description = "The measurements: one column for each signal." };
    private readonly Option<double?> _noise = NumberOption.NotNegative("--noise", "The noise δ to allow in each column of b. Default: 0.");
    private readonly Option<bool> _nonnegative = new("--nonnegative") { Description = "Keep x nonnegative." };
    private readonly Option<string> _weights =
        new("--weights") { Description = "A file with a weight for each entry of x.", HelpName = "FILE" };
    private readonly Option<double[]> _noisePath = NumberOption.NoisePath();
    private readonly Option<double?> _penalty =
        NumberOption.Penalty("Solve the lasso, min ½‖Ax − b‖² + λ‖x‖₁, with this λ, or with auto a cross-validated one.");
    private readonly Option<double[]> _penaltyPath = NumberOption.PenaltyPath();
    private readonly Option<bool> _intercept = new("--intercept") { Description = "Fit a constant too, free of cost." };
    private readonly Option<bool> _joint = new("--joint") { Description = "The signals share a support. δ then covers all columns of b." };
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public BasisPursuitCommand()
        : base("bp", "Recover a sparse signal: min ‖x‖₁ with ‖Ax − b‖₂ ≤ δ.")
    {
        Arguments.Add(_matrix);
        Arguments.Add(_measurements);
        this.AddOptions(_noise, _nonnegative, _weights, _noisePath, _penalty, _penaltyPath, _intercept, _joint);
        this.AllowOneOf(_noise, _noisePath, _penalty, _penaltyPath);
        this.AllowOneOf(_joint, _nonnegative);
        _solve = new SolveOptions(this);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples(
            "falc bp A.npy b.npy",
            "falc bp problem.mat:A problem.mat:b --noise 0.01 --nonnegative",
            "falc bp features.csv target.csv --penalty auto --intercept");
        SetAction(Run);
    }

    private static double[] Weights(MatrixData file, string path, int count)
    {
        var weights = file.AsVector(path);
        if (weights.Length != count)
            throw new UsageException($"--weights: {path} has {weights.Length} entries, and A has {count} columns.");
        return Array.FindIndex(weights, weight => weight < 0) is var bad and >= 0
            ? throw new UsageException($"--weights: {path}: {file.Place(bad % file.Rows, bad / file.Rows)} is negative.")
            : weights;
    }

    private static ILinearOperator MapOf(MatrixData a) =>
        a.Dense is null ? LinearOperator.Sparse(a.Sparse!) : LinearOperator.Dense(a.Dense);

    private int Run(ParseResult parsed)
    {
        var matrixPath = parsed.GetRequiredValue(_matrix);
        var dataPath = parsed.GetRequiredValue(_measurements);
        var weightsPath = parsed.GetValue(_weights);
        using var job = new Job(parsed, _solve, matrixPath, dataPath, weightsPath);
        var reading = _reading.ToReadOptions(parsed);
        var a = _layout.ReadWhole(parsed, job, matrixPath, reading with { AllowComplex = true }, InputLayout.Matrix);
        var b = job.Read(dataPath, reading with { AllowComplex = true });
        b = b.Rows == 1 && b.Columns == a.Rows ? b.Transposed() : b;
        if (b.Rows != a.Rows)
            throw new UsageException($"{dataPath} has {b.Rows} rows and {matrixPath} has {a.Rows}. Each row of A needs one measurement.");
        var isComplex = (a.Imaginary ?? b.Imaginary) is not null;
        a = isComplex ? a with { Format = job.ComplexFormat(a.OutputFormat) } : a;
        var penalty = parsed.GetValue(_penalty);
        var options = new BasisPursuitOptions(job.Solver)
        {
            Noise = parsed.GetValue(_noise) ?? 0,
            Penalty = penalty > 0 ? penalty : null,
            ChoosePenalty = penalty is double.NaN,
            IsComplex = isComplex,
            Intercept = parsed.GetValue(_intercept),
            Joint = parsed.GetValue(_joint),
            Nonnegative = parsed.GetValue(_nonnegative),
            Weights = weightsPath is null ? default : Weights(job.Read(weightsPath, reading), weightsPath, a.Columns),
        };
        var map = job.Prepare(
            () => isComplex ? LinearOperator.Complex(MapOf(a), a.Imaginary is null ? null : MapOf(a.Imaginary)) : MapOf(a));
        var values = isComplex ? b.ToComplex().ToStacked() : b.ToDense();
        if (parsed.GetValue(_penaltyPath) is { Length: > 0 } penalties)
        {
            var path = BasisPursuit.SolvePenaltyPath(map, values, penalties, options, job.Cancellation);
            return job.FinishPath(Title, a, "penalty", penalties, path, Describe);
        }

        if (parsed.GetValue(_noisePath) is not { Length: > 0 } noises)
            return job.Finish(Title, a.OutputFormat, BasisPursuit.Solve(map, values, options, job.Cancellation), Describe);
        var results = BasisPursuit.SolveNoisePath(map, values, noises, options, job.Cancellation);
        return job.FinishPath(Title, a, "noise", noises, results, Describe);

        void Describe(BasisPursuitResult result, Outputs outputs)
        {
            var shown = result.ComplexX?.Moduli() ?? result.X;
            var nonzeros = shown.Values.Length - shown.Values.Count(0.0);
            var signals = b.Columns > 1 ? b.ColumnLabels : null;
            var imaginary = result.ComplexX is null ? null : new MatrixData(result.ComplexX.Imaginary);
            outputs.Add("x", a.ForColumns(result.X) with { ColumnLabels = signals, Axes = b.Axes == 1 ? 1 : 2, Imaginary = imaginary });
            outputs.Details.Add(("nonzeros", nonzeros));
            outputs.Findings.Add($"{nonzeros} of {result.X.Values.Length} entries of x are not zero");
            if (result.Penalty is { } used)
                outputs.AddChoice("penalty", used, result.HeldOutError, "rows");
            if (options.Intercept)
                outputs.Add("intercept", new MatrixData(result.X).Vector([.. result.Intercepts]));
            outputs.Panels =
                () => [new ReportPanel("x", shown, PanelScale.Diverging) { RowLabels = a.ColumnLabels, ColumnLabels = signals }];
        }
    }
}
