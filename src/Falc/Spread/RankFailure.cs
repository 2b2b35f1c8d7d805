namespace Falc.Spread;

/// <summary>Carries a failure to the other ranks, as a letter for its kind and its message.</summary>
internal static class RankFailure
{
    public static string Encode(Exception failure) => failure switch
    {
        ArgumentException refusal => "a" + Require.Bare(refusal),
        IOException or UnauthorizedAccessException or InvalidDataException or FormatException => "i" + failure.Message,
        OutOfMemoryException => "m" + failure.Message,
        OperationCanceledException => "c" + failure.Message,
        DllNotFoundException => "d" + failure.Message,
        _ => "?" + failure,
    };

    public static Exception Decode(int rank, string text)
    {
        var message = $"rank {rank}: {text[1..]}";
        return text[0] switch
        {
            'a' => new ArgumentException(message),
            'i' => new IOException(message),
            'm' => new InsufficientMemoryException(message),
            'c' => new OperationCanceledException(message),
            'd' => new DllNotFoundException(message),
            _ => new InvalidOperationException(message),
        };
    }
}
