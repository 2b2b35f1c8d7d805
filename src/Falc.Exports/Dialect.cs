using System.Text;

namespace Falc.Exports;

internal enum Language
{
    C,
    Python,
    Matlab,
}

/// <summary>How a language spells the names that C# has in Pascal case, and how it counts.</summary>
internal sealed record Dialect(Language Language)
{
    public bool IsMatlab => Language == Language.Matlab;

    /// <summary>The number of the first row.</summary>
    public int Origin => IsMatlab ? 1 : 0;

    public string Quote(string word) => IsMatlab ? $"'{word}'" : $"\"{word}\"";

    /// <summary>sparse_weight, or in MATLAB SparseWeight.</summary>
    public string Option(string name)
    {
        Span<byte> spelt = stackalloc byte[2 * name.Length];
        return IsMatlab ? name : Encoding.ASCII.GetString(spelt[..WriteField(name, spelt)]);
    }

    /// <summary>An option as a caller would type it, with a word for its value or else switched on.</summary>
    public string Setting(string name, string? word) => IsMatlab
        ? $"'{name}', {(word is null ? "true" : Quote(word))}"
        : $"{Option(name)}={(word is not null ? Quote(word) : Language == Language.Python ? "True" : "1")}";

    public string Function(string operation) => Language == Language.C ? $"\"{operation}\"" : $"falc.{operation}";

    /// <summary>Writes lower_bound, or in MATLAB lowerBound, and gives its length.</summary>
    public int WriteField(string name, Span<byte> destination)
    {
        var length = 0;
        for (var k = 0; k < name.Length; k++)
        {
            var isInner = k > 0 && name[k - 1] != '.' && char.IsAsciiLetterUpper(name[k]);
            if (isInner && !IsMatlab)
                destination[length++] = (byte)'_';
            destination[length++] = (byte)(isInner && IsMatlab ? name[k] : char.ToLowerInvariant(name[k]));
        }

        return length;
    }
}
