namespace Falc.IO.Text;

/// <summary>Judges whether a table's first row with numbers is its header all the same, from the rows below it.</summary>
internal sealed class FirstRow(TextTable table, SampleRow row, List<SampleRow> below, int width)
{
    /// <summary>So many measurements are hardly ever sorted by chance.</summary>
    private const int SortedByDesign = 8;

    /// <summary>The columns that are compared with the rows below.</summary>
    private const int Compared = 64;

    /// <summary>Whether its numbers are in quotes and those below are not, as R and Falc write numeric labels.</summary>
    public bool IsQuotedAboveBareNumbers =>
        below.Count > 0
        && row.Cells.Any(cell => cell.Kind is CellKind.Number or CellKind.Missing)
        && row.Cells.All(cell => cell.Quoted || cell.Kind is CellKind.Text or CellKind.Empty)
        && row.Cells[^1].IsQuotedAsLabel
        && below.TrueForAll(other => !other[width - 1].IsQuotedAsLabel);

    /// <summary>
    /// Whether <see cref="HoldsHeadings"/> found the corner and the numbers of a pivot table, whose first column names the rows.
    /// </summary>
    public bool IsPivot { get; private set; }

    /// <summary>One word among numbers is a typo. Several, above numbers, are headings.</summary>
    private bool IsMostlyWords =>
        row.Cells.Where((cell, k) => (cell.IsWord || cell.IsLogical) && !below[0][k].IsText && !below[0][k].IsLogical)
            .Count() is > 1 and var words
        && 2 * words >= row.Filled - 1;

    private bool IsAboveLabels =>
        below.Exists(other => other[0].IsText || other[0].Quoted)
        && below.TrueForAll(other => !other[0].IsNumber || other[0].Quoted)
        && !below[0][width - 1].Quoted;

    /// <summary>A word above a column of numbers, which may end in a total.</summary>
    private bool IsAboveNumbers => row[0].IsWord && below.Count > 1 && below.SkipLast(1).All(other => other[0].IsNumber);

    public bool HoldsHeadings() => below.Count > 0 && (IsQuotedAboveBareNumbers || IsMostlyWords || HoldsNumericHeadings());

    /// <summary>Years, a count, or numbers such as IDs and wavelengths that stand apart from those below.</summary>
    private bool HoldsNumericHeadings()
    {
        var corner = row[0];
        var hasCorner = IsAboveLabels || IsAboveNumbers || corner.Kind == CellKind.Empty || (corner.IsText && NamesRows(corner));
        var start = hasCorner && row.Width == width ? 1 : 0;

        // Further words head further labels, and a last one the margin of a pivot table.
        while (start > 0 && start < width - 2 && row[start].IsWord && (below[0][start].IsText || NamesRows(row[start])))
            start++;
        var cells = row.Cells[start..];
        cells = start > 0 && cells is [_, _, .., { IsWord: true } last] && new Heading(last.Text).IsStatistic ? cells[..^1] : cells;
        if (cells.Length == 0 || !cells.All(cell => cell.IsNumber))
            return false;

        var series = Series.Of(cells);
        var countsFrom = LabelRules.CountsFrom(cells);
        var rises = cells.Length > 1 && series.Rises;
        var first = Math.Max(0, start + width - row.Width);
        var numbers = below.SelectMany(other => other.Cells.Skip(first)).Where(cell => cell.IsNumber).ToList();
        var overFractions = numbers.TrueForAll(cell => cell.Integer is null);
        var years = rises && cells.All(cell => cell.Integer is >= 1800 and <= 2200)
            && numbers.Exists(cell => cell.Value is < 1700 or > 2300);
        if (years && (hasCorner || countsFrom is not null))
            return IsPivot = hasCorner ? true : throw Unclear("years");
        var standsApart = StandsApart(cells, series, first, overFractions && cells.All(cell => cell.Integer is not null));
        if (corner is { Kind: CellKind.Empty, Quoted: false })
        {
            return IsAboveLabels || (countsFrom == 0 && rises) || ((countsFrom == 0 || rises) && LabelRules.CountsRows(below))
                || (standsApart && Series.Of(below.Select(other => other[0])).IsStrict);
        }

        if (hasCorner)
        {
            var headsLabels = NamesRows(corner) || (!corner.IsDate && below.TrueForAll(other => other[0].IsDate));
            var mayBeLabel = IsAboveLabels && !headsLabels;
            IsPivot = (rises && ((headsLabels && !corner.Quoted) || (countsFrom is 0 or 1 && overFractions)))
                || (!corner.Quoted && !corner.IsDate && standsApart)
                || (!corner.Quoted && !mayBeLabel && series.IsDistinct && (rises || series.IsWhole) && cells.Length > 2);
            if (IsPivot && mayBeLabel && countsFrom is not (0 or 1))
                Doubt("column labels", "--header no");
            return IsPivot;
        }

        // pandas heads unnamed columns 0, 1, 2, which only the fractions below can tell from data.
        if (countsFrom == 0 && cells.Length > 2 && !overFractions)
            throw Unclear("a count from 0");
        if (countsFrom == 0 && rises && overFractions)
            return true;
        if (standsApart)
            Doubt("data", "--header yes");
        return false;
    }

    private static bool NamesRows(SampleCell cell) => new Heading(cell.Text).NamesRows;

    /// <summary>Whether the numbers have an order or a spelling that the rows below lack, and one more sign of being an axis.</summary>
    private bool StandsApart(SampleCell[] cells, Series series, int first, bool isSpelledApart)
    {
        if (cells.Length < 3 || below.Count < 2 || !series.IsDistinct)
            return false;
        var compared = Math.Min(cells.Length, Compared);
        var isFar = Enumerable.Range(0, compared).Count(k => IsFar(cells[k].Value, first + k)) > 0.75 * compared;
        var sortedBelow = below.Count(other => Series.Of(other.Cells.Skip(first).Take(compared)).IsStrict);
        var isOrdered = series.Rises || (series.IsStrict && (series.IsWhole || series.IsEven || cells.Length >= SortedByDesign));
        var evenAlone = series.IsEven && cells.Length > 3
            && !below.Exists(other => Series.Of(other.Cells.Skip(first).Take(compared)).IsEven);
        return (isFar && isSpelledApart) || (evenAlone && (isFar || isSpelledApart))
            || (isOrdered && 4 * sortedBelow < below.Count
                && ((cells.Length >= SortedByDesign && (isFar || series.IsWhole)) || (series.IsWhole && (isFar || isSpelledApart))));
    }

    /// <summary>Whether a value lies further outside a column than the column is wide.</summary>
    private bool IsFar(double value, int column)
    {
        double[] values = [.. below.Select(other => other[column]).Where(cell => cell.IsNumber).Select(cell => cell.Value)];
        return values.Length > 1 && Math.Max(values.Min() - value, value - values.Max()) > values.Max() - values.Min();
    }

    private void Doubt(string reading, string option) => table.Source.Warn(
        $"{table.LineWord} {row.Line} holds numbers that are unlike those below, and is read as {reading}. "
        + $"If that is wrong, use {option}.");

    private MatrixFormatException Unclear(string what) =>
        table.Source.Error(
            $"{table.LineWord} {row.Line} holds {what}, which may be column labels or data. Use --header yes or --header no.");
}
