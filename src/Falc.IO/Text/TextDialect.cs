namespace Falc.IO.Text;

/// <summary>How written text is spelled.</summary>
/// <param name="Delimiter">The character between cells.</param>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="MarksUnicode">Whether text beyond ASCII gets a byte-order mark, which Excel needs to take it as UTF-8.</param>
internal sealed record TextDialect(char Delimiter, char DecimalMark, bool MarksUnicode)
{
    public static TextDialect Standard { get; } = new(',', '.', false);
}
