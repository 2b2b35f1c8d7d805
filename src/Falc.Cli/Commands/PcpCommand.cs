using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Media;
using Falc.Models;

namespace Falc.Cli.Commands;

/// <summary><c>falc pcp</c>: robust PCA.</summary>
internal sealed class PcpCommand : Command
{
    private const string Title = "Robust PCA";

    private readonly Argument<string> _data =
        new("D") { Description = "A matrix (FILE or FILE:NAME), a 3-D array, a video or a folder of images." };
    private readonly Option<double?> _weight =
        NumberOption.Positive("--sparse-weight", "The weight W. Larger values give fewer outliers. Default: 1/√max(m, n).");
    private readonly Option<double?> _noise =
        NumberOption.OrAuto("--noise", "The dense noise δ to allow, or auto to estimate it. Default: 0.");
    private readonly Option<string> _noiseNorm =
        new("--noise-norm") { Description = "Whether δ bounds all cells together (the default) or each one." };
    private readonly Option<string> _outliers =
        new("--outliers") { Description = "Whether outliers are single cells (the default) or whole columns." };
    private readonly Option<bool> _nonnegative = new("--nonnegative") { Description = "Keep the low-rank part nonnegative." };
    private readonly Option<bool> _scale = new("--scale-columns") { Description = "Put columns in mixed units on one robust scale first." };
    private readonly Option<double[]> _noisePath = NumberOption.NoisePath();
    private readonly Option<double[]> _weightPath = NumberOption.WeightPath();
    private readonly MediaOptions _media = new();
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public PcpCommand()
        : base("pcp", "Split data into low-rank and sparse parts: min ‖L‖* + W‖S‖₁ with ‖L + S − D‖ ≤ δ.")
    {
        Arguments.Add(_data);
        _noiseNorm.AcceptOnlyFromAmong("l2", "linf");
        _outliers.AcceptOnlyFromAmong("cells", "columns");
        this.AddOptions(_weight, _noise, _noiseNorm, _outliers, _nonnegative, _scale, _noisePath, _weightPath);
        this.AllowOneOf(_noise, _noisePath);
        this.AllowOneOf(_weight, _weightPath);
        this.AllowOneOf(_noisePath, _weightPath);
        this.AllowOneOf(_nonnegative, _scale);
        _solve = new SolveOptions(this);
        MpiOption.AddTo(this);
        _media.AddTo(this);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples(
            "falc pcp sensors.csv --scale-columns --noise auto --report", "falc pcp clip.mp4 --size 320 --frames 0:300 -o split");
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_data);
        using var job = new Job(parsed, _solve, path);
        var isMedia = Clip.IsMedia(path);
        job.RefuseIfSpread(isMedia, "A video or an image");
        job.RefuseIfSpread(parsed.GetValue(_nonnegative) && HasL2Noise(parsed), "--nonnegative with ℓ2 noise");
        var reading = _reading.ToReadOptions(parsed) with { AllowComplex = true };
        var matrix = isMedia ? null : _layout.Read(parsed, job, path, reading, InputLayout.UsuallyMatrix);
        if (matrix?.Imaginary is not null)
            return SplitComplex(parsed, job, matrix with { Format = job.ComplexFormat(matrix.OutputFormat) });
        var input = SplitInput.Read(job, path, _media.Read(parsed), () => LayoutOptions.AsTable(job, path, matrix!, sortsRows: false));
        var values = input.Data.ToDense();
        job.RequireWritable(input.Data);
        var options = Settings(parsed, job, input, values);
        if (input.Data.Whole.Columns == 1 && input.Data.RowLabels is not null)
            job.Warn($"{path} has only one column of numbers. If each line is a row ID, a column ID and a value, add --layout cells.");

        if (parsed.GetValue(_noisePath) is { Length: > 0 } noises)
            return Follow("noise", noises, RobustPca.SolveNoisePath(values, noises, options, job.Cancellation));
        if (parsed.GetValue(_weightPath) is { Length: > 0 } weights)
            return Follow("weight", weights, RobustPca.SolveWeightPath(values, weights, options, job.Cancellation));
        return job.Finish(Title, input.Data.OutputFormat, RobustPca.Solve(values, options, job.Cancellation), Describe);

        int Follow(string parameter, double[] steps, IEnumerable<RobustPcaResult> results) =>
            job.FinishPath(Title, input.Data, parameter, steps, results, Describe);

        void Describe(RobustPcaResult result, Outputs outputs)
        {
            input.Write(outputs, values, result.LowRank, result.Sparse, result.ColumnScales);
            outputs.AddFactors(input.Data, result.Factors);
            outputs.Details.AddRange(("sparseWeight", result.SparseWeight), ("noise", result.Noise));
            outputs.AddColumnScales(input.Data, result.ColumnScales);
            if (parsed.GetValue(_noise) is double.NaN)
                outputs.Findings.Add(Summary.Text($"the noise was estimated as {result.Noise:G4}"));
            if (options.Outliers == OutlierKind.Columns)
                outputs.Findings.Add(SpoiledColumns(input.Data, result.SpoiledColumns()));
        }
    }

    private static string SpoiledColumns(MatrixData input, int[] spoiled)
    {
        return $"{spoiled.Length} of {input.Columns} columns are outliers"
            + (spoiled.Length > 0 ? $", the largest first: {string.Join(", ", spoiled.Take(10).Select(j => input.ColumnNames()[j]))}" : "");
    }

    private bool HasL2Noise(ParseResult parsed) =>
        parsed.GetValue(_noiseNorm) != "linf" && (parsed.GetValue(_noise) is not (null or 0) || parsed.GetValue(_noisePath) is [_, ..]);

    private int SplitComplex(ParseResult parsed, Job job, MatrixData input)
    {
        var options = Given(parsed, job, input);
        if (double.IsNaN(options.Noise) || _media.Read(parsed) != new FrameSelection()
            || parsed.GetValue(_noisePath) is { Length: > 0 } || parsed.GetValue(_weightPath) is { Length: > 0 })
        {
            throw new UsageException("Complex data is split whole, with one number for --noise and one for --sparse-weight.");
        }

        return job.Finish(
            Title, input.OutputFormat, ComplexLowRank.Split(input.ToComplex(), options, job.Cancellation), (result, outputs) =>
        {
            outputs.AddLowRank("low-rank", input, result);
            outputs.Details.AddRange(("sparseWeight", result.SparseWeight!.Value), ("noise", options.Noise));
        });
    }

    private RobustPcaOptions Given(ParseResult parsed, Job job, MatrixData input) => new(job.SolverFor(input))
    {
        SparseWeight = parsed.GetValue(_weight),
        Noise = parsed.GetValue(_noise) ?? 0,
        NoiseNorm = parsed.GetValue(_noiseNorm) == "linf" ? NoiseNorm.LInfinity : NoiseNorm.L2,
        Outliers = parsed.GetValue(_outliers) == "columns" ? OutlierKind.Columns : OutlierKind.Cells,
        Nonnegative = parsed.GetValue(_nonnegative),
        ScaleColumns = parsed.GetValue(_scale),
    };

    private RobustPcaOptions Settings(ParseResult parsed, Job job, SplitInput input, Matrix values)
    {
        var options = Given(parsed, job, input.Data) with { IsPicture = !input.IsTable };
        return double.IsNaN(options.Noise)
            ? job.Prepare(() => NoiseLevel.Settle(values, options, warning => job.Warn(warning), job.Cancellation))
            : options;
    }
}
