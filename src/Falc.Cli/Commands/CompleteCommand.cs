using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Media;

namespace Falc.Cli.Commands;

/// <summary><c>falc complete</c>: matrix completion.</summary>
internal sealed class CompleteCommand : Command
{
    private const string Title = "Matrix completion";
    private const double ImageCopies = 20;

    /// <summary>The HTML report draws a sparse input only up to this many cells.</summary>
    private const long MostDrawn = 4_000_000;
    private readonly Argument<string> _data =
        new("M") { Description = "A matrix with gaps, a coordinate file, a row,column,value table or an image." };
    private readonly Option<double?> _noise =
        NumberOption.OrAuto("--noise", "The noise δ to allow, or auto to choose it on held-out cells. Default: 0.");
    private readonly Option<string> _predict = Predictions.Option();
    private readonly Option<bool> _center =
        new("--center", "--centre") { Description = "Take out row and column effects first. --noise auto does so where it helps." };
    private readonly Option<bool> _noCenter =
        new("--no-center", "--no-centre") { Description = "Leave row and column effects in, also with --noise auto." };
    private readonly Option<bool> _scale =
        new("--scale-columns") { Description = "Put columns in mixed units on one scale first. --noise auto does so where it helps." };
    private readonly Option<bool> _noScale =
        new("--no-scale-columns") { Description = "Leave the columns in their units, also with --noise auto." };
    private readonly Option<double[]> _noisePath = NumberOption.NoisePath();
    private readonly Option<double?> _penalty =
        NumberOption.Penalty("Minimize ½‖X − M‖² on the observed cells + λ‖X‖* with this λ, or with auto one chosen on held-out cells.");
    private readonly Option<double[]> _penaltyPath = NumberOption.PenaltyPath();
    private readonly Option<string> _mask =
        new("--mask") { Description = "An image that is white at the pixels of M to fill.", HelpName = "IMAGE" };
    private readonly SolveOptions _solve;
    private readonly LayoutOptions _layout;
    private readonly InputOptions _reading;

    public CompleteCommand()
        : base("complete", "Fill in a matrix: min ‖X‖* with ‖X − M‖₂ ≤ δ on the observed cells.")
    {
        Arguments.Add(_data);
        this.AddOptions(_noise, _predict, _center, _noCenter, _scale, _noScale, _noisePath, _penalty, _penaltyPath, _mask);
        this.AllowOneOf(_noise, _noisePath, _penalty, _penaltyPath);
        this.AllowOneOf(_center, _noCenter);
        this.AllowOneOf(_scale, _noScale);
        _solve = new SolveOptions(this);
        MpiOption.AddTo(this);
        _layout = new LayoutOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples("falc complete ratings.csv --noise auto --predict wanted.csv", "falc complete photo.png --mask scratches.png");
        SetAction(Run);
    }

    private static void Describe(CompletionResult result, Outputs outputs, MatrixData input, MaskedImage? image)
    {
        outputs.AddFactors(input, result.Factors);
        outputs.AddColumnScales(input, result.ColumnScales);
        outputs.AddChoice(result.Penalty is null ? "noise" : "penalty", result.Penalty ?? result.Noise, result.HeldOutError, "cells");
        if (result.HeldOutError is not null && (result.IsCentered || result.ColumnScales is not null))
        {
            outputs.Findings.Add(
                $"that is with{(result.IsCentered ? " --center" : "")}{(result.ColumnScales is null ? "" : " --scale-columns")}");
        }

        // Ranks draw no pictures, so they have no more use for the input's cells.
        var completed = input.Dense is null ? null
            : input.Slice.Team.IsSpread ? result.Factors.ExpandInto(input.Dense)
            : result.Factors.ToDense();
        if (completed is not null)
            outputs.Add("completed", input.WithValues(completed));
        image?.WriteFilled(outputs.PathFor("completed.png"), completed!);
        Matrix Filled() => image?.Fill(completed!) ?? completed ?? result.Factors.ToDense();
        ReportPanel Panel(string name, Matrix values) =>
            new(name, values) { Frame = image?.Shape ?? input.Frames, RowLabels = input.RowLabels, ColumnLabels = input.ColumnLabels };
        outputs.Panels = () => completed is null && (long)input.Rows * input.Columns > MostDrawn
            ? []
            : [Panel("Observed", input.Dense ?? input.Sparse!.WithGaps()), Panel("Completed", Filled())];
    }

    private static int CompleteComplex(Job job, MatrixData input, CompletionOptions options)
    {
        var format = job.ComplexFormat(input.OutputFormat);
        var answer = ComplexLowRank.Complete(input.ToComplex(hasGaps: true), options, job.Cancellation);
        return job.Finish(Title, format, answer, (result, outputs) =>
        {
            outputs.AddLowRank("completed", input, result);
            outputs.Details.Add((options.Penalty is null ? "noise" : "penalty", options.Penalty ?? options.Noise));
        });
    }

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_data);
        var wanted = parsed.GetValue(_predict);
        var mask = parsed.GetValue(_mask);
        using var job = new Job(parsed, _solve, path, wanted, mask);
        job.RefuseIfSpread(ImageFile.HasImageExtension(path), "An image");
        var image = ImageFile.HasImageExtension(path) ? MaskedImage.Read(path, mask, ImageCopies, job.Cancellation) : null;
        if (image is null && mask is not null)
            throw new UsageException($"--mask goes with an image, and {path} is not one. In a matrix, leave missing cells empty or NaN.");
        var reading = _reading.ToReadOptions(parsed) with { AllowComplex = true, StaysSparse = true };
        var input = image is null
            ? _layout.Read(parsed, job, path, reading, InputLayout.Auto)
            : job.Accept(path, new MatrixData(image.Data), allowGaps: true);
        if (image is not null)
        {
            job.Note(path, image.Notes);
            job.Warn(image.Warnings);
            job.UseLooseDefaults();
        }

        if (input.Dense is not null)
            job.RequireWritable(input);
        var predictions = Predictions.Read(job, wanted, input);
        var noise = parsed.GetValue(_noise) ?? 0;
        var penalty = parsed.GetValue(_penalty);
        var options = new CompletionOptions(job.SolverFor(input))
        {
            Noise = double.IsNaN(noise) ? 0 : noise,
            ChooseNoise = double.IsNaN(noise),
            Penalty = penalty > 0 ? penalty : null,
            ChoosePenalty = penalty is double.NaN,
            Center = parsed.GetValue(_center) ? true : parsed.GetValue(_noCenter) ? false : null,
            ScaleColumns = parsed.GetValue(_scale) ? true : parsed.GetValue(_noScale) ? false : null,
            IsPicture = image is not null || input.Frames is not null,
        };
        if (input.Imaginary is not null)
        {
            return predictions is null && parsed.GetValue(_noisePath) is not { Length: > 0 }
                && parsed.GetValue(_penaltyPath) is not { Length: > 0 }
                ? CompleteComplex(job, input, options)
                : throw new UsageException("Complex data is completed whole, with one number for --noise or --penalty, and no --predict.");
        }

        if (parsed.GetValue(_noisePath) is { Length: > 0 } noises)
        {
            var results = input.Dense is null
                ? MatrixCompletion.SolveNoisePath(input.Sparse!, noises, options, job.Cancellation)
                : MatrixCompletion.SolveNoisePath(input.Dense, noises, options, job.Cancellation);
            return job.FinishPath(Title, input, "noise", noises, results, Write);
        }

        if (parsed.GetValue(_penaltyPath) is { Length: > 0 } penalties)
        {
            var results = input.Dense is null
                ? MatrixCompletion.SolvePenaltyPath(input.Sparse!, penalties, options, job.Cancellation)
                : MatrixCompletion.SolvePenaltyPath(input.Dense, penalties, options, job.Cancellation);
            return job.FinishPath(Title, input, "penalty", penalties, results, Write);
        }

        var answer = input.Dense is null
            ? MatrixCompletion.Solve(input.Sparse!, options, job.Cancellation)
            : MatrixCompletion.Solve(input.Dense, options, job.Cancellation);
        return job.Finish(Title, input.OutputFormat, answer, Write);

        void Write(CompletionResult result, Outputs outputs)
        {
            Describe(result, outputs, input, image);
            var slice = input.Slice;
            predictions?.Write(outputs, (row, column) => result.Factors.ShareOf(row, column, slice));
        }
    }
}
