using System.Text;
using Falc.IO.Storage;

namespace Falc.Cli;

/// <summary>Drops what cannot be written, as after a terminal has closed. Nobody is reading, and the results must still be saved.</summary>
internal sealed class LenientWriter(TextWriter inner) : TextWriter(inner.FormatProvider)
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            inner.Write(value);
        }
        catch (Exception failure) when (WriteFailure.Is(failure))
        {
            // There is no other place to say so.
        }
    }
}
