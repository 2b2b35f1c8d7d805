using System.Buffers;
using System.Text;

namespace Falc.IO.Text;

/// <summary>Spells labels so that a spreadsheet does not run them as formulas, and so that they read back as they were.</summary>
internal static class Labels
{
    /// <summary>What stands between the levels of a label.</summary>
    public const string Joint = " / ";
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t|\"\r\n");

    /// <summary>The label as a field. Quotes set one that looks like a number, a gap or a comment apart from those.</summary>
    public static string ToField(string label)
    {
        var text = NeedsGuard(label) ? "'" + label : label;
        var bytes = Encoding.UTF8.GetBytes(text);
        var bare = SampleCell.KindOf(bytes, MissingMarks.Usual) == CellKind.Text && !new SampleCell(text, CellKind.Text, false).IsNearNumber
            && text[0] is not ('#' or '%' or '/') && !text.AsSpan().ContainsAny(Separators)
            && !text.Contains("::", StringComparison.Ordinal)
            && !(text.Contains(' ') && text.Any(char.IsAsciiDigit)) && RecordReader.Trim(bytes).Length == bytes.Length;
        return bare ? text : Quote(text);
    }

    public static string Quote(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Removes the apostrophe that guards a label.</summary>
    public static string Restore(string text) => text.StartsWith('\'') && NeedsGuard(text) ? text[1..] : text;

    /// <summary>Whether a label looks like a formula, or like a number with a comma, which is quoted when it is a number too.</summary>
    private static bool NeedsGuard(string label) =>
        label.TrimStart('\'', ' ') is var text && (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            || (text.Contains(',') && SampleCell.KindOf(Encoding.UTF8.GetBytes(text), MissingMarks.Usual) == CellKind.Number));
}
