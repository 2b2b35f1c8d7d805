using Falc.IO;

namespace Falc.Cli.Report;

/// <summary>Everything that the HTML report shows. A part that is left empty is left out of the page.</summary>
internal sealed record ReportModel
{
    /// <summary>What was done, such as "Robust PCA".</summary>
    public required string Title { get; init; }

    /// <summary>The command's name, such as "pcp".</summary>
    public required string Command { get; init; }

    public required string InputName { get; init; }

    /// <summary>The status as report.json spells it.</summary>
    public required string Status { get; init; }

    public required double Objective { get; init; }

    /// <summary>A proven bound on the optimum. Without one the page claims no proof.</summary>
    public double? LowerBound { get; init; }

    public double? Gap { get; init; }

    public required double Residual { get; init; }

    public required double ResidualTolerance { get; init; }

    public required double GapTolerance { get; init; }

    public required long Steps { get; init; }

    public required double Seconds { get; init; }

    public int? Rank { get; init; }

    /// <summary>The folder to give to --resume, where a stopped run can be continued.</summary>
    public string? ResumeFolder { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<HistoryPoint> History { get; init; } = [];

    /// <summary>Largest first.</summary>
    public IReadOnlyList<double> SingularValues { get; init; } = [];

    public IReadOnlyList<ReportPanel> Panels { get; init; } = [];

    /// <summary>Largest first. The page lists the first few.</summary>
    public IReadOnlyList<ReportOutlier> Outliers { get; init; } = [];

    /// <summary>A task's answer, which comes before all that is about the solver.</summary>
    public TaskPage? Task { get; init; }
}

/// <summary>One figure with its name and a remark, as plain text.</summary>
internal sealed record Tile(string Name, string Value, string Remark);

/// <summary>What a task shows: its answer in words, its key figures, and cards of trusted markup.</summary>
internal sealed record TaskPage(Verdict Verdict, IReadOnlyList<Tile> Tiles, string Cards);

/// <summary>The state of the solve after a number of steps.</summary>
internal readonly record struct HistoryPoint(long Steps, double Residual, double? Gap);

/// <summary>A cell that the low-rank part does not explain.</summary>
internal sealed record ReportOutlier(string Row, string Column, double Value, double Expected, double Deviation)
{
    /// <summary>The fields as a table shows them, with enough digits to tell the value from the expected one.</summary>
    public string[] Cells()
    {
        var digits = Math.Max(4, Markup.DigitsFor(Math.Abs(Value), Math.Abs(Value - Expected)));
        var deviation = (Deviation > 0 ? "+" : "") + Markup.Number(Deviation);
        return [Row, Column, Markup.Number(Value, digits), Markup.Number(Expected, digits), deviation];
    }
}

/// <summary>How a panel's values are turned into colours.</summary>
internal enum PanelScale
{
    /// <summary>One scale for all the panels of this kind, so that they can be compared.</summary>
    Shared,

    /// <summary>Its own scale, centred on zero: for a sparse part.</summary>
    Diverging,
}

/// <summary>A matrix to show: as pictures when it has a frame shape, as a plot when it is one row or column, else as a heat map.</summary>
internal sealed record ReportPanel(string Name, Matrix Values, PanelScale Scale = PanelScale.Shared)
{
    /// <summary>The shape of the frames that the values list one after another. A single image is one frame.</summary>
    public FrameShape? Frame { get; init; }

    public IReadOnlyList<string>? RowLabels { get; init; }

    /// <summary>The names of the columns, or of the frames.</summary>
    public IReadOnlyList<string>? ColumnLabels { get; init; }
}
