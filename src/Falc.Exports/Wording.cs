using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Falc.Exports;

/// <summary>Rewrites the library's messages with a caller's names for options and functions, and its labels or counting.</summary>
internal sealed partial class Wording(Dialect dialect, Func<int, int, string?> labelOf)
{
    /// <summary>A private-use character, which begins a stand-in for a label.</summary>
    private const char Mark = '\uE000';

    /// <summary>The flags that take no value.</summary>
    private static readonly string[] Switches = ["ScaleColumns", "IgnoreValues", "Center", "Nonnegative", "Intercept", "Joint"];

    /// <summary>The arguments that do not have the main one's labels.</summary>
    private static readonly string[] Unlabelled = ["b", "inputs", "lowerLimit", "basis"];

    public Dialect Dialect => dialect;

    /// <summary>Stand-ins for the labels along an axis. Only those that reach a message are ever asked for.</summary>
    public static IReadOnlyList<string> Labels(int axis, int count) => new StandIns(axis, count);

    /// <summary>What a message about a matrix would have said of its transpose.</summary>
    public static string Transposed(string message) => EmptyLines().Replace(
        Cell().Replace(message, "row ${column}, column ${row} (counted from 0)"), match => match.Value == "row" ? "column" : "row");

    public string Of(Exception failure)
    {
        if (failure is not ArgumentException { ParamName: var name } refusal)
            return failure.Message;
        var message = Require.Bare(refusal);
        if (name is not null && message.StartsWith($"{name} ", StringComparison.Ordinal))
            message = dialect.Option(name) + message[name.Length..];
        return Of(message, hasLabels: !Unlabelled.Contains(name));
    }

    public string Of(string message, bool hasLabels = true)
    {
        message = FlagsWithoutMatch().Replace(message, "");
        message = Flag().Replace(message, match => Setting(match.Groups["name"].Value, match.Groups["auto"].Success));
        message = TaskName().Replace(message, match => dialect.Function(match.Groups["name"].Value));
        message = Numbered().Replace(message, match => $"{match.Groups["noun"]} {Number(match, "index") + dialect.Origin}");

        // Labels come last, so that none is taken for a flag.
        message = Cell().Replace(
            message, match => $"row {Name(0, Number(match, "row"), hasLabels)}, column {Name(1, Number(match, "column"), hasLabels)}");
        return StandIn().Replace(message, match => Name(Number(match, "axis"), Number(match, "index"), hasLabels));
    }

    private static int Number(Match match, string group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"say so with --missing \S+, or | with --frames")]
    private static partial Regex FlagsWithoutMatch();

    [GeneratedRegex(@"(?<= )--(?<name>[a-z]+(-[a-z]+)*)(?<auto> auto)?")]
    private static partial Regex Flag();

    [GeneratedRegex(@"[Tt]he (?<name>anomalies|impute|recommend|background) task")]
    private static partial Regex TaskName();

    [GeneratedRegex(@"row (?<row>\d+), column (?<column>\d+) \(counted from 0\)")]
    private static partial Regex Cell();

    [GeneratedRegex(@"(?<noun>Input|Frame|of column) (?<index>\d+) \(counted from 0\)")]
    private static partial Regex Numbered();

    [GeneratedRegex(@"(?<=^\d+ )(row|column)(?=s? ha(s|ve) no observed cell)")]
    private static partial Regex EmptyLines();

    [GeneratedRegex(@"'\uE000(?<axis>\d):(?<index>\d+)'")]
    private static partial Regex StandIn();

    private string Setting(string flag, bool isAuto)
    {
        var name = string.Concat(flag.Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        return isAuto || Switches.Contains(name) ? dialect.Setting(name, isAuto ? "auto" : null) : $"the option {dialect.Option(name)}";
    }

    private string Name(int axis, int index, bool hasLabels) =>
        hasLabels && labelOf(axis, index) is { } label ? $"'{label}'" : $"{index + dialect.Origin}";

    private sealed class StandIns(int axis, int count) : IReadOnlyList<string>
    {
        public int Count => count;

        public string this[int index] => $"{Mark}{axis}:{index}";

        public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
