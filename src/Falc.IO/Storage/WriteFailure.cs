namespace Falc.IO.Storage;

/// <summary>Recognizes the ways in which writing a file fails, and words them.</summary>
internal static class WriteFailure
{
    public static bool Is(Exception error) => error is IOException or UnauthorizedAccessException || IsTooLarge(error);

    /// <summary>The runtime reports EFBIG as a bad argument, and names no file.</summary>
    public static bool IsTooLarge(Exception error) =>
        error is ArgumentOutOfRangeException { ParamName: "value" } && error.Message.Contains("file", StringComparison.OrdinalIgnoreCase);

    public static string CauseOf(Exception error) =>
        IsTooLarge(error) ? "it is larger than the file system or ulimit -f allows" : error.Message;

    /// <summary>An error that names the file as the user knows it, and not the hidden place where it was being written.</summary>
    public static IOException Of(string path, string stagedPath, Exception error)
    {
        var cause = CauseOf(error).Replace($" : '{stagedPath}'", "", StringComparison.Ordinal)
            .Replace(stagedPath, path, StringComparison.Ordinal);
        return new IOException($"{path} cannot be written: {cause.TrimEnd('.')}.", error);
    }
}
