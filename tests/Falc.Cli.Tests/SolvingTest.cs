using System.Text.Json;
using Falc.IO;

namespace Falc.Cli.Tests;

/// <summary>The base of the solving commands' tests: runs a line on the samples and reads what it wrote.</summary>
public abstract class SolvingTest : CommandTest
{
    /// <summary>Where results go unless the line names a folder.</summary>
    protected string Results => PathOf("results");

    protected static string Shipped(string path) => Path.Join(AppContext.BaseDirectory, path);

    protected static Matrix Sample(string name) => MatrixFile.Read(Shipped($"samples/{name}")).ToDense();

    protected static void AssertClose(Matrix expected, Matrix actual, double tolerance)
    {
        Assert.Equal((expected.Rows, expected.Columns), (actual.Rows, actual.Columns));
        for (var cell = 0; cell < expected.Values.Length; cell++)
            Assert.Equal(expected.Values[cell], actual.Values[cell], tolerance);
    }

    /// <summary>The words of a line. Paths in samples/ and Version1/ are those of the repository, and ~/ is the test's folder.</summary>
    protected string[] Words(string line)
    {
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word.Split('/', 2) switch
        {
            ["samples" or "Version1", _] => Shipped(word),
            ["~", var rest] => PathOf(rest),
            _ => word,
        }).ToArray();
        return words.Contains("-o") ? words : [.. words, "-o", Results];
    }

    protected Outcome Solve(string line, int code = ExitCode.Success)
    {
        var outcome = Run(Words(line));
        Assert.True(outcome.Code == code, $"Exit code {outcome.Code}: {outcome.Output}{outcome.Error}");
        return outcome;
    }

    protected MatrixData Data(string name, string? folder = null) => ResultFolder.Open(PathOf(folder ?? "results")).Read(name);

    protected Matrix Values(string name, string? folder = null) => Data(name, folder).ToDense();

    protected string[][] Table(string name) => [.. File.ReadLines(Path.Join(Results, name)).Select(line => line.Split(','))];

    protected JsonElement Report() => JsonElement.Parse(File.ReadAllText(Path.Join(Results, "report.json")));

    protected double Figure(string key) => Report().GetProperty(key).GetDouble();

    protected string? Status() => Report().GetProperty("status").GetString();

    protected string Warnings() => string.Join('\n', Report().GetProperty("warnings").EnumerateArray());

    /// <summary>Saves a changed copy of a matrix in the test's folder.</summary>
    protected void SaveChanged(string name, Matrix values, Func<int, int, double, double> change)
    {
        var changed = new Matrix(values.Rows, values.Columns);
        for (var cell = 0; cell < values.Values.Length; cell++)
            changed.Values[cell] = change(cell % values.Rows, cell / values.Rows, values.Values[cell]);
        MatrixFile.Write(PathOf(name), new MatrixData(changed), overwrite: true);
    }
}
