namespace Falc.IO.Text;

/// <summary>Judges whether a table's first row with numbers is its header all the same, from the rows below it.</summary>
internal sealed class FirstRow(TextTable table, SampleRow row, List<SampleRow> below, int width)
{
    /// <summary>Whether its numbers are in quotes and those below are not, as R and Falc write numeric labels.</summary>
    public bool IsQuotedAboveBareNumbers =>
        below.Count > 0
        && row.Cells.Any(cell => cell.Kind is CellKind.Number or CellKind.Missing)
        && row.Cells.All(cell => cell.Quoted || cell.Kind is CellKind.Text or CellKind.Empty)
        && row.Cells[^1].IsQuotedAsLabel
        && below.TrueForAll(other => !other[width - 1].IsQuotedAsLabel);

    /// <summary>One word among numbers is a typo. Several, above numbers, are headings.</summary>
    private bool IsMostlyWords =>
        row.Cells.Where((cell, k) => cell is { IsText: true, IsNearNumber: false } && !below[0][k].IsText).Count() is > 1 and var words
        && 2 * words >= row.Filled - 1;

    private bool IsAboveLabels =>
        below.Exists(other => other[0].IsText || other[0].Quoted)
        && below.TrueForAll(other => !other[0].IsNumber || other[0].Quoted)
        && !below[0][width - 1].Quoted;

    public bool HoldsHeadings() => below.Count > 0 && (IsQuotedAboveBareNumbers || IsMostlyWords || HoldsNumericHeadings());

    /// <summary>Years, a count, or rising numbers after a corner such as "sample".</summary>
    private bool HoldsNumericHeadings()
    {
        var corner = row[0];
        var hasCorner = IsAboveLabels || corner.Kind == CellKind.Empty || (corner.IsText && LabelRules.IsIndexName(corner.Text));
        var cells = row.Cells[(hasCorner && row.Width == width ? 1 : 0)..];
        if (cells.Length == 0 || !cells.All(cell => cell.IsNumber))
            return false;

        var countsFrom = LabelRules.CountsFrom(cells);
        var rises = cells.Length > 1 && cells.Zip(cells.Skip(1)).All(pair => pair.First.Value < pair.Second.Value);
        var numbers = below.SelectMany(other => other.Cells.Skip(width - cells.Length)).Where(cell => cell.IsNumber).ToList();
        var overFractions = numbers.TrueForAll(cell => cell.Integer is null);
        var years = rises && cells.All(cell => cell.Integer is >= 1800 and <= 2200)
            && numbers.Exists(cell => cell.Value is < 1700 or > 2300);
        if (years && (hasCorner || countsFrom is not null))
            return hasCorner ? true : throw Unclear("years");
        if (corner is { Kind: CellKind.Empty, Quoted: false })
            return IsAboveLabels || (countsFrom == 0 && rises) || ((countsFrom == 0 || rises) && LabelRules.CountsRows(below));
        if (hasCorner)
        {
            var headsLabels = LabelRules.IsIndexName(corner.Text) || (!corner.IsDate && below.TrueForAll(other => other[0].IsDate));
            return rises && ((headsLabels && !corner.Quoted) || (countsFrom is 0 or 1 && overFractions));
        }

        // pandas heads unnamed columns 0, 1, 2, which only the fractions below can tell from data.
        if (countsFrom == 0 && cells.Length > 2 && !overFractions)
            throw Unclear("a count from 0");
        return countsFrom == 0 && rises && overFractions;
    }

    private MatrixFormatException Unclear(string what) =>
        table.Source.Error(
            $"{table.LineWord} {row.Line} holds {what}, which may be column labels or data. Use --header yes or --header no.");
}
