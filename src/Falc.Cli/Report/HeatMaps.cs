using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>Draws matrices side by side as heat maps.</summary>
internal static class HeatMaps
{
    /// <summary>Few enough that each cell still gets two pixels on a phone.</summary>
    public const int MostCells = 128;

    private const int MostLabels = 16;
    private const int SparseLabels = 6;

    public static string Render(IReadOnlyList<ReportPanel> panels)
    {
        if (panels.Count == 0)
            return "";
        var shared = ColourScale.Covering([.. panels.Where(panel => panel.Scale == PanelScale.Shared).Select(panel => panel.Values)]);
        var hint = panels.Any(panel => Math.Max(panel.Values.Rows, panel.Values.Columns) > MostCells)
            ? Hint("Each mark stands for a block of cells and shows the known one that stands out most, so single outliers stay visible.")
            : "";
        return $"<div class=\"maps\">{string.Concat(panels.Select(panel => Figure(panel, shared)))}</div>{hint}";
    }

    /// <summary>
    /// At most <see cref="MostCells"/> blocks a side, each as its cell that is furthest from zero or else from the mean nearby.
    /// A block is missing only when all of its cells are.
    /// </summary>
    public static Matrix Shrink(Matrix matrix, bool aroundZero)
    {
        var blocks = new Matrix(Math.Min(matrix.Rows, MostCells), Math.Min(matrix.Columns, MostCells));
        for (var column = 0; column < blocks.Columns; column++)
        {
            var across = Stretch(column, blocks.Columns, matrix.Columns);
            for (var row = 0; row < blocks.Rows; row++)
                blocks[row, column] = Extreme(matrix, Stretch(row, blocks.Rows, matrix.Rows), across, aroundZero);
        }

        return blocks;
    }

    private static Range Stretch(int block, int blocks, int cells) =>
        (int)((long)block * cells / blocks)..(int)((block + 1L) * cells / blocks);

    /// <summary>A stretch with its neighbours, without which both cells of a pair would be equally far from their mean.</summary>
    private static Range Widen(Range stretch, int cells) =>
        cells <= MostCells ? stretch : Math.Max(0, stretch.Start.Value - 2)..Math.Min(cells, stretch.End.Value + 2);

    private static double Extreme(Matrix matrix, Range down, Range across, bool aroundZero)
    {
        var (low, high, _) = Survey(matrix, down, across);
        var centre = aroundZero ? 0 : Survey(matrix, Widen(down, matrix.Rows), Widen(across, matrix.Columns)).Mean;
        return low > high ? double.NaN : centre - low > high - centre ? low : high;
    }

    private static (double Low, double High, double Mean) Survey(Matrix matrix, Range down, Range across)
    {
        var low = double.PositiveInfinity;
        var high = double.NegativeInfinity;
        var sum = 0.0;
        var count = 0;
        for (var column = across.Start.Value; column < across.End.Value; column++)
        {
            foreach (var value in matrix.Column(column)[down])
            {
                if (!double.IsNaN(value))
                {
                    low = Math.Min(low, value);
                    high = Math.Max(high, value);
                    sum += value;
                    count++;
                }
            }
        }

        return (low, high, sum / count);
    }

    private static string Figure(ReportPanel panel, ColourScale shared)
    {
        var matrix = panel.Values;
        var summary = ValueSummary.Of(matrix.Values);
        var scale = panel.Scale == PanelScale.Shared ? shared : ColourScale.AroundZero(summary.Magnitude);
        var cells = Shrink(matrix, scale.Diverges);
        var crowded = matrix.Rows is > SparseLabels and <= MostLabels;
        var fitsLevel = panel.ColumnLabels?.All(label => label.Length <= 2) ?? true;
        return $"""
            <figure>{Charts.Caption(panel, $"{Count(matrix.Rows)} × {Count(matrix.Columns)}", summary, scale.Diverges)}
            <div class="map">
            <div class="rows{(crowded ? "" : " roomy")}">{Labels(panel.RowLabels, matrix.Rows)}</div>
            {scale.Image(cells, $"Heat map of {panel.Name}")}
            <div class="columns{(fitsLevel ? " short" : "")}">{Labels(panel.ColumnLabels, matrix.Columns)}</div></div>
            {scale.Legend(ValueSummary.Of(cells.Values).Missing > 0)}</figure>

            """;
    }

    /// <summary>Labels for equal stretches of an axis, each naming the row or column at its middle.</summary>
    private static string Labels(IReadOnlyList<string>? labels, int count)
    {
        var shown = count <= MostLabels ? count : SparseLabels;
        return string.Concat(Enumerable.Range(0, shown).Select(slot => (int)((slot + 0.5) * count / shown))
            .Select(index => Escape(labels?.ElementAtOrDefault(index) ?? Count(index + 1)))
            .Select(label => $"<span title=\"{label}\">{label}</span>"));
    }
}
