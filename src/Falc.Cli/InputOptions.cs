using System.CommandLine;
using System.Text;
using Falc.IO;

namespace Falc.Cli;

/// <summary>The options of every command that reads matrix files.</summary>
internal sealed class InputOptions
{
    private readonly Option<string> _delimiter = new("--delimiter")
    {
        Description = "What separates the cells of a text file: comma, semicolon, tab, space or any text. Default: detected.",
        HelpName = "text",
    };

    private readonly Option<string> _decimal =
        new("--decimal") { Description = "The decimal mark. Default: detected.", HelpName = "point|comma" };

    private readonly Option<string> _encoding = new("--encoding")
    {
        Description = "The encoding of a text file, such as windows-1251 or shift_jis. Default: detected.",
        HelpName = "name",
    };

    private readonly Option<string> _header = new Option<string>("--header")
    {
        Description = "Whether a table's first row holds column labels. Default: detected.",
    }.AcceptOnlyFromAmong("yes", "no");

    private readonly Option<int?> _labels = new("--labels")
    {
        Description = "How many of a table's first columns hold row labels; 0 for none. Default: detected.",
        HelpName = "count",
    };

    private readonly Option<int> _skipRows =
        new("--skip-rows") { Description = "Lines to pass over at the top of a table.", HelpName = "count" };

    private readonly Option<string> _skipColumns = new("--skip-columns")
    {
        Description = "Columns of a table to leave out, counted from 1, such as 2,7.",
        HelpName = "list",
    };

    private readonly Option<string[]> _missing = new("--missing")
    {
        Description = "A further mark of a missing cell, such as -999. May be repeated.",
        HelpName = "mark",
    };

    private readonly Option<bool> _keepTotals =
        new("--keep-totals") { Description = "Keep a table's rows and columns of totals and averages as data." };

    private readonly Option<string> _frameAxis = new Option<string>("--frame-axis")
    {
        Description = "The axis of a 3-D or 4-D array that counts frames. Default: first for NumPy and HDF5, last for MATLAB.",
    }.AcceptOnlyFromAmong("first", "last");

    /// <summary>Adds the options to a command.</summary>
    public InputOptions(Command command)
    {
        command.AddOptions(_delimiter, _decimal, _encoding, _header, _labels, _skipRows, _skipColumns, _missing, _keepTotals, _frameAxis);
    }

    public ReadOptions ToReadOptions(ParseResult parsed) => new()
    {
        Delimiter = parsed.GetValue(_delimiter) switch
        {
            "comma" => ",",
            "semicolon" => ";",
            "tab" or "\\t" => "\t",
            "space" => " ",
            var text => text,
        },
        KeepTotals = parsed.GetValue(_keepTotals),
        DecimalMark = parsed.GetValue(_decimal) switch
        {
            null => null,
            "point" or "dot" or "." => '.',
            "comma" or "," => ',',
            var text => throw new UsageException($"--decimal takes point or comma, not '{text}'."),
        },
        Encoding = parsed.GetValue(_encoding) is { } name ? FindEncoding(name) : null,
        HasHeader = parsed.GetValue(_header) is { } header ? header == "yes" : null,
        LabelColumns = parsed.GetValue(_labels),
        SkipRows = parsed.GetValue(_skipRows),
        SkipColumns = [.. parsed.GetValue(_skipColumns)?.Split(',').Select(ColumnNumber) ?? []],
        MissingMarks = parsed.GetValue(_missing) ?? [],
        FrameAxis = parsed.GetValue(_frameAxis) is { } axis ? (axis == "first" ? FrameAxis.First : FrameAxis.Last) : null,
    };

    private static int ColumnNumber(string text) =>
        int.TryParse(text, out var number) ? number : throw new UsageException($"--skip-columns takes numbers such as 2,7, not '{text}'.");

    private static Encoding FindEncoding(string name)
    {
        try
        {
            var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(digits, out var page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name switch
                {
                    "utf8" or "utf-8-sig" => "utf-8",
                    "utf16" => "utf-16",
                    "latin-1" => "latin1",
                    _ => name,
                });
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new UsageException($"--encoding: '{name}' is not known. Names look like utf-8, utf-16, windows-1251 or shift_jis.");
        }
    }
}
