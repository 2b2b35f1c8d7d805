using Falc.Cli.Report;
using Falc.IO;

namespace Falc.Cli.Solving;

/// <summary>What a command makes of one result: its files, its own figures and what its HTML report shows.</summary>
internal sealed class Outputs(ResultFolder folder, string prefix, MatrixFormat format)
{
    public const string ColumnScales = "column-scales";

    public MatrixFormat Format => format;

    public int? Rank { get; set; }

    /// <summary>Further keys for report.json.</summary>
    public List<(string Name, double Value)> Details { get; } = [];

    /// <summary>Further lines for the summary.</summary>
    public List<string> Findings { get; } = [];

    public IReadOnlyList<double> SingularValues { get; private set; } = [];

    /// <summary>Called only when the HTML report is wanted.</summary>
    public Func<IReadOnlyList<ReportPanel>> Panels { get; set; } = () => [];

    public IReadOnlyList<ReportOutlier> Outliers { get; set; } = [];

    /// <summary>A task's answer in one line, which leads the summary.</summary>
    public string? Headline { get; set; }

    /// <summary>A task's part of the HTML report. Called only when that is wanted.</summary>
    public Func<TaskPage>? Task { get; set; }

    /// <summary>Writes a matrix that is for Falc to read again, in the format that is quickest.</summary>
    public void AddBinary(string name, MatrixData data) => folder.Add(prefix + name, data, MatrixFormat.Npy);

    public void Add(string name, MatrixData data) => folder.Add(prefix + name, data, format);

    public void Add(string fileName, Action<Stream> write) => folder.Add(prefix + fileName, write);

    public string PathFor(string fileName) => folder.StagedPath(prefix + fileName);

    /// <summary>Reports a setting and, if it was chosen on held-out rows or cells, the error there.</summary>
    public void AddChoice(string name, double value, double? heldOutError, string heldOut)
    {
        Details.Add((name, value));
        if (heldOutError is not { } error)
            return;
        Details.Add(("heldOutError", error));
        Findings.Add(Summary.Text($"the {name} was chosen as {value:G4}; the root mean square error on held-out {heldOut} is {error:G4}"));
    }

    /// <summary>Writes what each column was divided by, if the columns were scaled.</summary>
    public void AddColumnScales(MatrixData input, IReadOnlyList<double>? scales)
    {
        if (scales is not null)
            Add(ColumnScales, input.Vector([.. scales]) with { RowLabels = input.Whole.ColumnLabels });
    }

    /// <summary>Writes u, singular-values and v, labelled like the input.</summary>
    public void AddFactors(MatrixData input, LowRankMatrix factors)
    {
        Add("u", input.ForRows(factors.U));
        AddSingularValues(input, factors.SingularValues);
        Add("v", input.ForColumns(factors.V));
    }

    public void AddSingularValues(MatrixData input, IReadOnlyList<double> values)
    {
        Rank = values.Count;
        SingularValues = values;
        Add("singular-values", input.Vector([.. values]));
    }
}
