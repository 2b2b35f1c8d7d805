using Falc.Cli.Report;
using Falc.IO;

namespace Falc.Cli.Solving;

/// <summary>What a command makes of one result: its files, its own figures and what its HTML report shows.</summary>
internal sealed class Outputs(ResultFolder folder, string prefix, MatrixFormat format)
{
    public int? Rank { get; set; }

    /// <summary>Further keys for report.json.</summary>
    public List<(string Name, double Value)> Details { get; } = [];

    /// <summary>Further lines for the summary.</summary>
    public List<string> Findings { get; } = [];

    public IReadOnlyList<double> SingularValues { get; private set; } = [];

    /// <summary>Called only when the HTML report is wanted.</summary>
    public Func<IReadOnlyList<ReportPanel>> Panels { get; set; } = () => [];

    public IReadOnlyList<ReportOutlier> Outliers { get; set; } = [];

    public void Add(string name, MatrixData data) => folder.Add(prefix + name, data, format);

    public void Add(string fileName, Action<Stream> write) => folder.Add(prefix + fileName, write);

    public string PathFor(string fileName) => folder.StagedPath(prefix + fileName);

    /// <summary>Writes u, singular-values and v, labelled like the input.</summary>
    public void AddFactors(MatrixData input, LowRankMatrix factors)
    {
        Rank = factors.Rank;
        SingularValues = factors.SingularValues;
        Add("u", input.ForRows(factors.U));
        Add("singular-values", input.Vector([.. factors.SingularValues]));
        Add("v", input.ForColumns(factors.V));
    }
}
