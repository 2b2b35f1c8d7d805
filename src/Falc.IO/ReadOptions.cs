using System.Text;
using Falc.Spread;

namespace Falc.IO;

/// <summary>Settles what a file leaves open. Whatever is null is detected.</summary>
public sealed record ReadOptions
{
    /// <summary>The text between cells (<c>--delimiter</c>). One space stands for any run of spaces and tabs.</summary>
    public string? Delimiter { get; init; }

    /// <summary>The decimal mark, '.' or ',' (<c>--decimal</c>).</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The encoding of text that has no byte-order mark (<c>--encoding</c>).</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether a table's first row holds column labels (<c>--header</c>).</summary>
    public bool? HasHeader { get; init; }

    /// <summary>How many of a table's first columns hold row labels (<c>--labels</c>).</summary>
    public int? LabelColumns { get; init; }

    /// <summary>Lines to pass over at the top of a table (<c>--skip-rows</c>).</summary>
    public int SkipRows { get; init; }

    /// <summary>Columns of a table to leave out, counted from 1 as in messages (<c>--skip-columns</c>).</summary>
    public IReadOnlyList<int> SkipColumns { get; init; } = [];

    /// <summary>Cell texts that mean "missing", besides the usual ones (<c>--missing</c>).</summary>
    public IReadOnlyList<string> MissingMarks { get; init; } = [];

    /// <summary>Whether rows and columns that sum up or average the others stay in a table (<c>--keep-totals</c>).</summary>
    public bool KeepTotals { get; init; }

    /// <summary>Whether a complex array is read, with its <see cref="MatrixData.Imaginary"/> parts. Otherwise it is refused.</summary>
    public bool AllowComplex { get; init; }

    /// <summary>The axis of a 3-D or 4-D array that counts frames (<c>--frame-axis</c>).</summary>
    public FrameAxis? FrameAxis { get; init; }

    /// <summary>
    /// For the tables of problem files and result folders, which take no options: hardly any numbers count as labels or totals.
    /// </summary>
    internal static ReadOptions ForStoredArray { get; } = new() { IsStoredArray = true };

    internal bool IsStoredArray { get; private init; }

    /// <summary>The ranks that each read a slice.</summary>
    internal Team Team { get; init; } = Team.Alone;

    /// <summary>Whether listed cells will not be made dense, so that slices should hold like numbers of cells, and not of lines.</summary>
    internal bool StaysSparse { get; init; }

    internal void Validate()
    {
        if (Delimiter is not null && (Delimiter.Length == 0 || Delimiter.AsSpan().ContainsAny("\"\r\n")))
            throw new ArgumentException("The delimiter must not be empty, or hold a quote or a line break.");
        if (DecimalMark is not (null or '.' or ','))
            throw new ArgumentException($"The decimal mark must be '.' or ',', not '{DecimalMark}'.");
        if (LabelColumns < 0 || SkipRows < 0)
            throw new ArgumentException("The numbers of label columns and of rows to skip must not be negative.");
    }

    /// <summary>The options that are set and mean nothing for <paramref name="data"/>.</summary>
    internal IEnumerable<string> UnusedBy(MatrixData data)
    {
        var isText = data.Format is MatrixFormat.Csv;
        var isTable = isText || data.Format is MatrixFormat.Xlsx or MatrixFormat.Parquet;
        (string Name, bool Unused)[] options =
        [
            ("--delimiter", Delimiter is not null && !isText),
            ("--encoding", Encoding is not null && !isText && data.Format is not MatrixFormat.Mtx),
            ("--decimal", DecimalMark is not null && !isTable),
            ("--header", HasHeader is not null && !isTable),
            ("--labels", LabelColumns is not null && (!isTable || data.Sparse is not null)),
            ("--skip-rows", SkipRows > 0 && !isTable),
            ("--skip-columns", SkipColumns.Count > 0 && !isTable),
            ("--missing", MissingMarks.Count > 0 && !isTable),
            ("--keep-totals", KeepTotals && !isTable),
            ("--frame-axis", FrameAxis is not null && data.Frames is null),
        ];
        return options.Where(option => option.Unused).Select(option => option.Name);
    }
}
