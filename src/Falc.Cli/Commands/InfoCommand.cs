using System.CommandLine;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Cells;
using Falc.IO.Media;
using Falc.IO.Storage;

namespace Falc.Cli.Commands;

/// <summary><c>falc info</c>: describes a file as Falc reads it.</summary>
internal static class InfoCommand
{
    private const int LabelsShown = 5;

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The file or folder to describe. FILE:NAME picks a part of a file." };
        var command =
            new Command("info", "Describe a file: its variables or sheets, shape, missing cells, range and what was detected.") { file };
        var layout = new LayoutOptions(command);
        var reading = new InputOptions(command);
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(file),
            layout.Layout(parsed, InputLayout.UsuallyMatrix),
            reading.ToReadOptions(parsed) with { AllowComplex = true },
            parsed.InvocationConfiguration.Output));
        return command.WithExamples("falc info readings.csv", "falc info experiment.mat:X", "falc info clip.mp4");
    }

    private static int Run(string path, CellLayout layout, ReadOptions options, TextWriter output)
    {
        void Line(string heading, string text) => output.WriteLine($"{heading,-15}{text}");

        if (Clip.IsMedia(path) && Path.Exists(path))
        {
            DescribeMedia(path, Line);
            return ExitCode.Success;
        }

        using var source = Source.Open(path, options, forListing: true);
        var variables = source.Members.Count > 0 ? source.Members : source.Name is null ? MatrixFile.List(source) : [];
        var kind = source.Members.Count > 0 ? "files"
            : source.Format switch { MatrixFormat.Xlsx => "sheets", MatrixFormat.Hdf5 => "datasets", _ => "variables" };
        foreach (var (index, variable) in variables.Index())
            Line(index == 0 ? kind : "", $"{MatrixFormatException.Quote(variable.Name)}: {variable.Description}");
        if (variables.Count > 1 && variables.Count(variable => variable.IsCandidate) != 1)
            output.WriteLine($"Pick one as {source.Path}:NAME.");
        else
            Describe(CellTable.Read(source, layout), Line);
        return ExitCode.Success;
    }

    /// <summary>Only the first frame of a clip is decoded.</summary>
    private static void DescribeMedia(string path, Action<string, string> line)
    {
        using var reader = FrameReader.OpenMedia(path, new FrameSelection(), CancellationToken.None);
        var image = reader is null ? ImageSequence.ReadImage(path, new FrameSelection(), copies: 1, CancellationToken.None) : null;
        var style = image ?? reader!.Style;
        var kind = style.Form switch { ClipForm.Video => "video", ClipForm.Folder => "folder", ClipForm.Stack => "stack", _ => "image" };
        line(kind, style.Describe(reader?.Count ?? 1) + (reader is null ? "" : " (--colour, --size, --frames)"));
        if (style.Form == ClipForm.Video)
            line("length", $"{reader!.SecondsOf(reader.Count!.Value):0.##} s at {style.Timing.Rate:0.##} frames a second");
        if (style.Form == ClipForm.Folder)
            line("files", Preview(style.FrameNames));
        line("samples", style.IsMeasured ? "measured values, read as they are"
            : style.IsDeep ? "more than 8 bits, scaled to run from 0 to 255"
            : "read as 0 to 255");
        if (image is not null)
            Describe(new MatrixData(image.Data), line);
        else
            line("shape", $"{Shape(style.Shape.Length, reader!.Count ?? 0)}, one for each frame");
        foreach (var (index, note) in style.Notes.Index())
            line(index == 0 ? "detected" : "", note);
    }

    private static string Shape(long rows, long columns) => $"{Summary.Count(rows, "row")} × {Summary.Count(columns, "column")}";

    private static void Describe(MatrixData data, Action<string, string> line)
    {
        line("shape", $"{Shape(data.Rows, data.Columns)}, "
            + $"{(data.Sparse is { } sparse ? $"sparse with {Summary.Count(sparse.Count, "listed cell")}" : "dense")}");
        if (data.RowLabels is { } rows)
            line("row labels", Preview(rows));
        if (data.ColumnLabels is { } columns)
            line("column labels", Preview(columns));

        var values = data.Dense is { } dense ? dense.Values : data.Sparse!.Values;
        var missing = 0;
        var infinite = 0;
        var least = double.PositiveInfinity;
        var most = double.NegativeInfinity;
        foreach (var value in values)
        {
            if (double.IsNaN(value))
                missing++;
            else if (double.IsInfinity(value))
                infinite++;
            else
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }

        line("missing", missing == 0 ? "none" : $"{missing} of {values.Length} cells ({100.0 * missing / values.Length:G3}%)");
        if (infinite > 0)
            line("infinite", $"{infinite} of {values.Length} cells");
        if (least <= most)
            line("range", $"{least:G6} to {most:G6}{(data.Imaginary is null ? "" : " in the real parts of complex values")}");
        for (var k = 0; k < data.Notes.Count; k++)
            line(k == 0 ? "detected" : "", data.Notes[k]);
        foreach (var warning in data.Warnings)
            line("warning", warning);
    }

    private static string Preview(IReadOnlyList<string> labels) =>
        string.Join(", ", labels.Take(LabelsShown).Select(MatrixFormatException.Quote)) + (labels.Count > LabelsShown ? ", ..." : "");
}
