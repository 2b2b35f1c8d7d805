using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.Cli.Commands;

/// <summary><c>falc convert</c>: rewrites a matrix in another format.</summary>
internal static class ConvertCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("IN") { Description = "The matrix to read. FILE:NAME picks a variable or a sheet." };
        var output = new Argument<string>("OUT") { Description = "The file to write: .csv, .tsv, .txt, .npy, .mat, .mtx or .parquet." };
        var force = new Option<bool>("--force") { Description = "Replace OUT if it exists." };
        var command = new Command("convert", "Rewrite a matrix in the format of OUT's extension.") { input, output, force };
        var layout = new LayoutOptions(command);
        var reading = new InputOptions(command);
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(input),
            parsed.GetRequiredValue(output),
            parsed.GetValue(force),
            layout.Layout(parsed, InputLayout.Matrix),
            reading.ToReadOptions(parsed) with { AllowComplex = true },
            parsed.InvocationConfiguration.Error));
        return command.WithExamples(
            "falc convert readings.xlsx:March readings.csv", "falc convert export.txt data.npy --decimal comma --missing -999");
    }

    private static int Run(string input, string output, bool force, CellLayout layout, ReadOptions options, TextWriter messages)
    {
        var format = MatrixFile.FormatToWrite(output);
        if (!Directory.Exists(output) && Paths.Covers(Paths.Resolve(output), input))
            throw new UsageException($"{output} is the input, and inputs are never replaced. Choose another name.");
        AtomicFile.Check(output, force);

        var data = CellTable.Read(input, layout, options);
        foreach (var note in data.Notes)
            messages.WriteLine($"{input}: {note}");
        foreach (var warning in data.Warnings)
            messages.WriteLine($"warning: {warning}");
        if (data is { Sparse: not null, RowLabels: not null } && format is not MatrixFormat.Mtx)
        {
            messages.WriteLine($"{output}: written as a matrix: cells that were not listed are missing, and of repeats the last counts");
            data = data.WithGaps();
        }

        MatrixFile.Write(output, data with { Dialect = TextDialect.Standard with { MarksUnicode = data.Dialect.MarksUnicode } }, force);
        foreach (var change in Changes(data, format))
            messages.WriteLine($"{output}: {change}");
        return ExitCode.Success;
    }

    /// <summary>What the new format holds differently, or not at all.</summary>
    private static IEnumerable<string> Changes(MatrixData data, MatrixFormat format)
    {
        if ((data.RowLabels ?? data.ColumnLabels) is not null && format is not (MatrixFormat.Csv or MatrixFormat.Parquet))
            yield return "the labels are left out, as only text and Parquet files hold them";
        if (data.Sparse is not null
            && (data.Imaginary is not null || format is MatrixFormat.Csv or MatrixFormat.Npy or MatrixFormat.Parquet))
        {
            yield return "written dense: cells that were not listed are 0, and repeated cells are added up";
        }

        if (format is MatrixFormat.Parquet
            && data.ColumnLabels is { } names && (names.Contains("") || names.Distinct().Count() < names.Count))
        {
            yield return "empty and repeated column labels are numbered, as Parquet needs distinct names";
        }

        if (data is { Sparse: not null, Imaginary: null } && format is MatrixFormat.Mat)
            yield return "written sparse: any repeated cells are added up";
        if (data.Frames is not null && format is MatrixFormat.Csv or MatrixFormat.Mtx or MatrixFormat.Parquet)
            yield return "the frame shape is left out: each frame is one column";
        else if (data is { Frames: not null, FrameAxis: null } && format != data.OutputFormat)
            yield return $"frames run along the {(format == MatrixFormat.Npy ? "first" : "last")} axis, as is usual in this format";
    }
}
