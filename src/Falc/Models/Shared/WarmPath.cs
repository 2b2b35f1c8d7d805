namespace Falc.Models;

/// <summary>A run of solves in which each starts from the one before.</summary>
internal static class WarmPath
{
    /// <summary>Yields each result as it is ready, and ends after one that was cancelled.</summary>
    public static IEnumerable<TResult> Follow<TOptions, TResult>(
        IEnumerable<double> values, TOptions options, Func<double, TOptions, TResult> solve)
        where TOptions : SolverOptions
        where TResult : SolverResult
    {
        ArgumentNullException.ThrowIfNull(values);
        return Results();

        IEnumerable<TResult> Results()
        {
            var start = options;
            foreach (var value in values)
            {
                var result = solve(value, start);
                yield return result;
                if (result.Status == SolverStatus.Cancelled)
                    yield break;
                start = start with { WarmStart = result.WarmStart ?? start.WarmStart };
            }
        }
    }
}
