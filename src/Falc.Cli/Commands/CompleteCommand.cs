using System.CommandLine;
using Falc.Cli.Report;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Media;
using Falc.IO.Text;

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
    private readonly Option<string> _predict =
        new("--predict") { Description = "Fill the cells that this file lists, into predictions.csv.", HelpName = "CELLS" };
    private readonly Option<bool> _center =
        new("--center", "--centre") { Description = "Take out row and column effects first. --noise auto does so too." };
    private readonly Option<bool> _noCenter =
        new("--no-center", "--no-centre") { Description = "Leave row and column effects in, also with --noise auto." };
    private readonly Option<double[]> _noisePath = NumberOption.NoisePath();
    private readonly Option<string> _layout =
        new("--layout") { Description = "Whether a table's lines are rows of a matrix or single cells. Default: auto." };
    private readonly Option<string> _mask =
        new("--mask") { Description = "An image that is white at the pixels of M to fill.", HelpName = "IMAGE" };
    private readonly SolveOptions _solve;
    private readonly InputOptions _reading;

    public CompleteCommand()
        : base("complete", "Fill in a matrix: min ‖X‖* with ‖X − M‖₂ ≤ δ on the observed cells.")
    {
        Arguments.Add(_data);
        _layout.AcceptOnlyFromAmong("auto", "matrix", "cells");
        this.AddOptions(_noise, _predict, _center, _noCenter, _noisePath, _layout, _mask);
        this.AllowOneOf(_noise, _noisePath);
        this.AllowOneOf(_center, _noCenter);
        _solve = new SolveOptions(this);
        _reading = new InputOptions(this);
        this.WithExamples("falc complete ratings.csv --noise auto --predict wanted.csv", "falc complete photo.png --mask scratches.png");
        SetAction(Run);
    }

    /// <summary>A row or a column that the data lacks stands for the average one.</summary>
    private static void Predict(Outputs outputs, MatrixData input, CellList cells, LowRankMatrix answer)
    {
        double[] MeanRow(Matrix factor) => [.. Enumerable.Range(0, answer.Rank).Select(k => factor.Column(k).ToArray().Average())];
        var meanU = MeanRow(answer.U);
        var meanV = MeanRow(answer.V);
        double Value(int cell)
        {
            var row = cells.Row(cell);
            var column = cells.Column(cell);
            var sum = 0.0;
            for (var k = 0; k < answer.Rank; k++)
                sum += (row < 0 ? meanU[k] : answer.U[row, k]) * answer.SingularValues[k] * (column < 0 ? meanV[k] : answer.V[column, k]);
            return sum;
        }

        outputs.Add("predictions.csv", stream => TableColumn.Write(
            stream, input.Dialect, cells.Count, cells.RowIds("row"), cells.ColumnIds("column"), TableColumn.OfNumbers("value", Value)));
        outputs.Findings.Add($"predictions.csv has {Summary.Count(cells.Count, "cell")}");
    }

    private static void Describe(CompletionResult result, Outputs outputs, MatrixData input, MaskedImage? image)
    {
        outputs.AddFactors(input, result.Factors);
        outputs.Details.Add(("noise", result.Noise));
        if (result.HeldOutError is { } error)
        {
            outputs.Details.Add(("heldOutError", error));
            outputs.Findings.Add(
                Summary.Text($"the noise was chosen as {result.Noise:G4}; the root mean square error on held-out cells is {error:G4}"));
        }

        var completed = input.Dense is null ? null : result.Factors.ToDense();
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

    private int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_data);
        var wanted = parsed.GetValue(_predict);
        var mask = parsed.GetValue(_mask);
        using var job = new Job(parsed, _solve, path, wanted, mask);
        var image = ImageFile.HasImageExtension(path) ? MaskedImage.Read(path, mask, ImageCopies, job.Cancellation) : null;
        if (image is null && mask is not null)
            throw new UsageException($"--mask goes with an image, and {path} is not one. In a matrix, leave missing cells empty or NaN.");
        var layout = Enum.Parse<InputLayout>(parsed.GetValue(_layout) ?? "auto", ignoreCase: true);
        var input = image is null ? CellTable.Read(path, layout, _reading.ToReadOptions(parsed)) : new MatrixData(image.Data);
        job.Accept(path, input, allowGaps: true);
        if (image is not null)
        {
            job.Note(path, image.Notes);
            job.Warn(image.Warnings);
            job.UsePictureDefaults();
        }

        var cells = wanted is null ? null : CellList.Read(wanted, input);
        if (cells?.UnknownCount is > 0 and var unknown)
            job.Warn($"{unknown} of the wanted cells name a row or a column that the data lacks. The average one stands in for it.");

        var noise = parsed.GetValue(_noise) ?? 0;
        var options = new CompletionOptions(job.Solver)
        {
            Noise = double.IsNaN(noise) ? 0 : noise,
            ChooseNoise = double.IsNaN(noise),
            Center = parsed.GetValue(_center) ? true : parsed.GetValue(_noCenter) ? false : null,
            Labels = (input.RowNames(), input.ColumnNames()),
        };
        if (parsed.GetValue(_noisePath) is { Length: > 0 } noises)
        {
            var results = input.Dense is null
                ? MatrixCompletion.SolveNoisePath(input.Sparse!, noises, options, job.Cancellation)
                : MatrixCompletion.SolveNoisePath(input.Dense, noises, options, job.Cancellation);
            return job.FinishPath(Title, input, "noise", noises, results, Write);
        }

        var answer = input.Dense is null
            ? MatrixCompletion.Solve(input.Sparse!, options, job.Cancellation)
            : MatrixCompletion.Solve(input.Dense, options, job.Cancellation);
        return job.Finish(Title, input.OutputFormat, answer, Write);

        void Write(CompletionResult result, Outputs outputs)
        {
            Describe(result, outputs, input, image);
            if (cells is not null)
                Predict(outputs, input, cells, result.Factors);
        }
    }
}
