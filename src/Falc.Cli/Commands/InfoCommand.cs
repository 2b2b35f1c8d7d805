using System.CommandLine;
using Falc.IO;
using Falc.IO.Storage;

namespace Falc.Cli.Commands;

/// <summary><c>falc info</c>: describes a file as Falc reads it.</summary>
internal static class InfoCommand
{
    private const int LabelsShown = 5;

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The file to describe. FILE:NAME picks a variable or a sheet." };
        var command =
            new Command("info", "Describe a file: its variables or sheets, shape, missing cells, range and what was detected.") { file };
        var reading = new InputOptions(command);
        command.SetAction(
            parsed => Run(parsed.GetRequiredValue(file), reading.ToReadOptions(parsed), parsed.InvocationConfiguration.Output));
        return command.WithExamples("falc info readings.csv", "falc info experiment.mat:X");
    }

    private static int Run(string path, ReadOptions options, TextWriter output)
    {
        using var source = Source.Open(path, options);
        void Line(string heading, string text) => output.WriteLine($"{heading,-15}{text}");

        var variables = source.Name is null ? MatrixFile.List(source) : [];
        var kind = source.Format == MatrixFormat.Xlsx ? "sheets" : "variables";
        foreach (var (index, variable) in variables.Index())
            Line(index == 0 ? kind : "", $"{MatrixFormatException.Quote(variable.Name)}: {variable.Description}");
        if (variables.Count > 1 && variables.Count(variable => variable.IsCandidate) != 1)
            output.WriteLine($"Pick one as {path}:NAME.");
        else
            Describe(MatrixFile.Read(source), Line);
        return ExitCode.Success;
    }

    private static void Describe(MatrixData data, Action<string, string> line)
    {
        line("shape", $"{data.Rows} rows × {data.Columns} columns, "
            + $"{(data.Sparse is { } sparse ? $"sparse with {sparse.Count} listed cells" : "dense")}");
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
            line("range", $"{least:G6} to {most:G6}");
        for (var k = 0; k < data.Notes.Count; k++)
            line(k == 0 ? "detected" : "", data.Notes[k]);
        foreach (var warning in data.Warnings)
            line("warning", warning);
    }

    private static string Preview(IReadOnlyList<string> labels) =>
        string.Join(", ", labels.Take(LabelsShown).Select(MatrixFormatException.Quote)) + (labels.Count > LabelsShown ? ", ..." : "");
}
