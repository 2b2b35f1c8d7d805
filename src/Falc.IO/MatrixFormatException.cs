namespace Falc.IO;

/// <summary>
/// A file's content cannot be read as asked. The message names the file, the place, the cause and any option that settles it.
/// </summary>
public sealed class MatrixFormatException : FormatException
{
    private const int LongestQuote = 60;

    /// <summary>Creates the exception for a file and a cause.</summary>
    public MatrixFormatException(string path, string cause, Exception? innerException = null)
        : base($"{path}: {cause}", innerException) => Path = path;

    /// <summary>The file, as the caller named it.</summary>
    public string Path { get; }

    /// <summary>Text from a file, made short and printable for a message.</summary>
    internal static string Quote(string text) =>
        $"'{string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? '?' : c))}{(text.Length > LongestQuote ? "..." : "")}'";
}
