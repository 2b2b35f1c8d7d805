using Falc.IO.Storage;

namespace Falc.IO.Text;

/// <summary>Leaves out the labelled rows and columns that only sum up or average the others.</summary>
internal sealed class Totals
{
    /// <summary>A total with no telling label is looked for first and among this many last lines.</summary>
    private const int Edge = 6;

    /// <summary>Without a telling label, it must also sum up this many lines in this many places, and not be numbered.</summary>
    private const int FewestParts = 3;
    private const int FewestPlaces = 3;

    /// <summary>The share of the parts' size by which a rounded total may be off; and without a telling label.</summary>
    private const double Loose = 1e-2;
    private const double Tight = 1e-4;

    /// <summary>Subtotals are looked for over this many lines, which keeps the search in proportion to the table.</summary>
    private const int LongestGroup = 1000;
    private const int NamesListed = 5;
    private readonly Func<int, int, double> _cell;
    private readonly int _length;
    private readonly IReadOnlyList<string> _labels;
    private readonly List<int> _kept = [];
    private readonly List<int> _unnamed = [];

    private Totals(IReadOnlyList<string> labels, int length, Func<int, int, double> cell, bool onlyLastSum)
    {
        _labels = labels;
        _length = length;
        _cell = cell;
        var runStart = 0;
        var isPastTotal = false;
        for (var line = 0; line < labels.Count; line++)
        {
            var isCandidate = !onlyLastSum || (line == labels.Count - 1 && new Heading(labels[line]) is { IsSum: true, IsStatistic: true });
            var isTotal = isCandidate && IsTotal(line, runStart, isPastTotal);
            if (!isTotal)
                _kept.Add(line);
            isPastTotal = isTotal;
            runStart = isTotal ? _kept.Count : runStart;
        }
    }

    public static MatrixData Remove(Source source, MatrixData data)
    {
        if (source.Options.KeepTotals)
            return data;
        var values = data.Dense!;
        var rows = Kept(source, "row", data.RowLabels, data.Columns, (row, column) => values[row, column]);
        var columnLabels = source.Options.IsStoredArray ? null : data.ColumnLabels;
        var columns = Kept(source, "column", columnLabels, rows?.Count ?? data.Rows, (column, k) => values[rows?[k] ?? k, column]);
        if (rows is null && columns is null)
            return data;
        var (height, width) = (rows?.Count ?? data.Rows, columns?.Count ?? data.Columns);
        var rest = Matrix.Uninitialized(height, width);
        for (var column = 0; column < width; column++)
        {
            for (var row = 0; row < height; row++)
                rest[row, column] = values[rows?[row] ?? row, columns?[column] ?? column];
        }

        return data.Unlabelled(rest) with
        {
            RowLabels = rows?.ConvertAll(row => data.RowLabels![row]) ?? data.RowLabels,
            ColumnLabels = columns?.ConvertAll(column => data.ColumnLabels![column]) ?? data.ColumnLabels,
            CornerLabel = data.CornerLabel,
        };
    }

    /// <summary>Null when all are kept.</summary>
    private static List<int>? Kept(Source source, string kind, IReadOnlyList<string>? labels, int length, Func<int, int, double> cell)
    {
        if (labels is not { Count: > 2 })
            return null;
        var totals = new Totals(labels, length, cell, onlyLastSum: source.Options.IsStoredArray);
        string Names(IEnumerable<int> lines) =>
            string.Join(", ", lines.Take(NamesListed).Select(line => MatrixFormatException.Quote(labels[line])));

        if (totals._kept[^1] == labels.Count - 1 && new Heading(labels[^1]) is { IsStatistic: true, MentionsTotal: true })
        {
            source.Warn($"the last {kind}, {Names([labels.Count - 1])}, does not sum up the others, and is kept as data. "
                + "If it is none, remove it.");
        }

        if (totals._unnamed.Count > 0)
        {
            source.Warn($"the {kind} {Names(totals._unnamed)} holds the sums or means of the others, and is left out. "
                + "If it is data, use --keep-totals.");
        }

        if (totals._kept.Count == labels.Count)
            return null;
        var left = Enumerable.Range(0, labels.Count).Except(totals._kept).ToList();
        source.Note($"{left.Count} {kind}{(left.Count == 1 ? "" : "s")} of totals or averages left out: {Names(left)} (--keep-totals)");
        return totals._kept;
    }

    private bool IsTotal(int line, int runStart, bool isPastTotal)
    {
        var isAtEnd = line >= _labels.Count - Edge;
        if (line > 0 && !isAtEnd && !_labels[line].Contains("total", StringComparison.OrdinalIgnoreCase))
            return false;
        var label = new Heading(_labels[line]);
        if (isPastTotal && isAtEnd && label.IsStatistic)
            return true;
        var parts = line == 0 ? [.. Enumerable.Range(1, _labels.Count - 1)] : _kept;
        if (label.MentionsTotal)
        {
            var isWhole = line == 0 || isAtEnd;
            var mayLieBetween = label.IsStatistic && line > 0 && isAtEnd && !label.IsSum;
            return (isWhole && parts.Count > 1 && Holds(line, parts, 0, Loose, 1, mayLieBetween))
                || (_kept.Count > 1 && _kept.Count - runStart is > 0 and <= LongestGroup
                    && Holds(line, _kept, runStart, Tight, 1, mayLieBetween: false));
        }

        if ((line > 0 && line < _labels.Count - 1 && !(isAtEnd && _labels.Count > 2 * Edge)) || parts.Count < FewestParts
            || _labels[line].Any(char.IsAsciiDigit)
            || !Holds(line, parts, 0, Tight, FewestPlaces, mayLieBetween: false))
        {
            return false;
        }

        _unnamed.Add(line);
        return true;
    }

    /// <summary>Whether a line is everywhere the sum of the parts from the first on, or everywhere their mean.</summary>
    private bool Holds(int line, List<int> parts, int first, double tolerance, int fewestPlaces, bool mayLieBetween)
    {
        bool isSum = true, isMean = true, isBetween = mayLieBetween;
        var places = 0;
        for (var at = 0; at < _length && (isSum || isMean || isBetween); at++)
        {
            double sum = 0, size = 0, count = 0, least = double.PositiveInfinity, most = double.NegativeInfinity;
            for (var k = first; k < parts.Count; k++)
            {
                if (_cell(parts[k], at) is var part && !double.IsFinite(part))
                    continue;
                sum += part;
                size += Math.Abs(part);
                count++;
                least = Math.Min(least, part);
                most = Math.Max(most, part);
            }

            var value = _cell(line, at);
            if (double.IsNaN(value) || count == 0)
                continue;
            isSum &= Math.Abs(sum - value) <= tolerance * size;
            isMean &= Math.Abs((sum / count) - value) <= (tolerance == Loose ? tolerance * size / count : Loose * (most - least));
            isBetween &= value >= least && value <= most;
            places += most > least || (fewestPlaces == 1 && isSum) ? 1 : 0;
        }

        return places >= fewestPlaces && (isSum || isMean || isBetween);
    }
}
