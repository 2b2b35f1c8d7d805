using System.Globalization;
using Falc.Cli.Report;
using Falc.IO;

namespace Falc.Cli.Solving;

/// <summary>The few lines that tell the user how a solve ended.</summary>
internal static class Summary
{
    public static int ExitCodeOf(SolverStatus status) => status switch
    {
        SolverStatus.Optimal => ExitCode.Success,
        SolverStatus.Cancelled => ExitCode.Interrupted,
        SolverStatus.Infeasible or SolverStatus.Unbounded => ExitCode.NoSolution,
        _ => ExitCode.Limit,
    };

    public static IEnumerable<string> Lines(SolverResult result, SolverOptions options, Outputs outputs, TimeSpan time, string folder)
    {
        if (outputs.Headline is { } headline)
        {
            foreach (var line in outputs.Findings.Prepend(headline))
                yield return line;
            yield return Text($"{ReportFile.NameOf(result.Status)}: {TaskVerdict(result)}; {time.TotalSeconds:0.000} s in all");
            yield return $"results in {folder}";
            yield break;
        }

        yield return $"{ReportFile.NameOf(result.Status)}: {Verdict(result)}";
        var rank = outputs.Rank is null ? "" : $"rank {outputs.Rank}, ";
        var figures =
            double.IsFinite(result.Objective) ? Text($"objective {result.Objective:G8}, residual {result.Residual:0.0e+0}, ") : "";
        yield return Text($"{rank}{figures}{Count(result.Iterations, "step")} in {time.TotalSeconds:0.000} s");
        foreach (var finding in outputs.Findings)
            yield return finding;
        if (result.Status == SolverStatus.Stalled)
        {
            var advice = StallAdvice.For(result.LowerBound is null ? null : result.Gap, result.Residual, options.Gap, options.Tolerance);
            yield return $"best iterate in {folder}. Progress has ended. {advice}";
            yield break;
        }

        var word = folder.Contains(' ', StringComparison.Ordinal) ? $"\"{folder}\"" : folder;
        yield return CanResume(result)
            ? $"best iterate in {folder}; to go on, repeat the command with --resume {word} --force"
            : $"results in {folder}";
    }

    public static bool CanResume(SolverResult result) =>
        result.WarmStart is not null && ExitCodeOf(result.Status) is ExitCode.Limit or ExitCode.Interrupted;

    public static Ending EndingOf(SolverResult result) => CanResume(result) ? Ending.Resumable
        : ExitCodeOf(result.Status) is ExitCode.Limit or ExitCode.Interrupted ? Ending.Stopped
        : Ending.Finished;

    public static string Count(long count, string noun) => IO.Text.LayoutNotes.Count(count, noun);

    public static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private static string TaskVerdict(SolverResult result) => result switch
    {
        BackgroundResult { Status: SolverStatus.Cancelled or SolverStatus.TimeLimit } => "the results hold every frame that was read",
        { Status: not SolverStatus.Optimal } => "stopped before it finished, so the answer may be poor",
        { Iterations: 0 } or { Gap: <= 0 } => "the answer needed no steps",
        _ => Text($"the convex solve behind this is proven within {result.Gap:0.0e+0} of its optimum"),
    };

    private static string Verdict(SolverResult result) => result switch
    {
        { Status: SolverStatus.Infeasible } => "no point meets the constraints",
        { Status: SolverStatus.Unbounded } => "the objective falls without limit",
        { Status: not SolverStatus.Optimal } => Text($"stopped short of the tolerances, at a gap of {result.Gap:0.0e+0}"),
        { LowerBound: not null, Gap: <= 0 } => "the objective meets its proven lower bound",
        { LowerBound: not null } => Text($"the objective is proven within {result.Gap:0.0e+0} of the optimum"),
        _ => Text($"the objective is within about {result.Gap:0.0e+0} of the optimum by the residuals; there is no proven bound"),
    };
}
