using System.Text.RegularExpressions;

namespace Falc.IO.Text;

/// <summary>
/// What a heading or a label hints at. A hint only settles what the cells leave open, so these lists need not cover other words
/// and languages.
/// </summary>
internal sealed partial class Heading(string text)
{
    private static readonly string[] Codes = ["id", "code"];
    private static readonly string[] Serials = ["index", "idx", "no", "nr", "number", "key", "row", "rownames", "name", "label", "sample"];
    private static readonly string[] Clocks = ["time", "timestamp", "datetime", "date", "datum"];
    private static readonly string[] Calendar = ["year", "quarter", "month", "week", "day", "hour", "minute", "second", "t"];
    private static readonly string[] Sums = ["total", "totals", "subtotal", "sum", "summe", "gesamt"];
    private static readonly string[] Averages = ["all", "mean", "average", "avg"];
    private static readonly string[] Statistics = ["grand", "overall", "row", "column", "median", "std", "sd", "min", "max", "count"];

    /// <summary>In lower case, without a unit in brackets. "patientID" has two.</summary>
    private readonly string[] _words = [.. Word().Matches(text.Split('(', '[')[0]).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>Empty, or what pandas and R put in the place of an empty one.</summary>
    public bool IsBlank => Unnamed().IsMatch(text);

    /// <summary>Whether it names a code, which may repeat.</summary>
    public bool IsCode => _words is ["id", ..] || (_words is [.., var last] && Codes.Contains(last));

    /// <summary>Whether it names a number that each row has for itself.</summary>
    public bool IsSerial => text.Trim() == "#" || (_words is [.., var last] && (Serials.Contains(last) || last is [_, _, _, .., 'i', 'd']));

    /// <summary>Whether it is a part of a date, and nothing more.</summary>
    public bool IsCalendar => _words is [var only] && Calendar.Contains(only);

    public bool StartsWithTime => IsCalendar || (_words is [var first, ..] && Clocks.Contains(first));

    public bool MentionsTime => StartsWithTime || _words.Any(word => Clocks.Contains(word) || Calendar.Contains(word));

    public bool IsSum => _words.Any(Sums.Contains);

    public bool MentionsTotal => IsSum || _words.Any(Averages.Contains);

    /// <summary>Whether it names a figure that sums up other lines, and nothing more.</summary>
    public bool IsStatistic =>
        _words.Length > 0 && _words.All(word => Sums.Contains(word) || Averages.Contains(word) || Statistics.Contains(word));

    public bool NamesRows => IsBlank || IsCode || IsSerial || StartsWithTime;

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^\s*(unnamed: \d+([._].*)?|level_\d|\.\.\.\d|__index_level_\d__)?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Unnamed();
}
