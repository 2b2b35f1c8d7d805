using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>The outcome in plain words.</summary>
/// <param name="Tone">The style that colours it: good, partial or bad.</param>
/// <param name="Headline">One line.</param>
/// <param name="Detail">What the headline rests on.</param>
/// <param name="Advice">What to do next, or null when the work is done.</param>
internal sealed record Verdict(string Tone, string Headline, string Detail, string? Advice)
{
    public static Verdict Of(ReportModel model)
    {
        var again = model.ResumeFolder is { } folder ? $"Pick it up with --resume \"{folder}\" and" : "Run it again with";
        return model.Status switch
        {
            "optimal" => Solved(model),
            "iteration-limit" => Stopped(
                model, "Stopped at the step limit", $"{again} a higher --max-iterations, or loosen --gap and --tol."),
            "time-limit" => Stopped(model, "Stopped at the time limit", $"{again} a higher --time-limit, or loosen --gap and --tol."),
            "cancelled" => Stopped(model, "Interrupted before it finished", $"{again} time to finish."),
            "stalled" => Stopped(
                model,
                "Stopped making progress",
                StallAdvice.For(ProvenGap(model), model.Residual, model.GapTolerance, model.ResidualTolerance)),
            "infeasible" => new(
                "bad",
                "No answer meets the constraints",
                "The constraints contradict each other or the data, so the figures below describe no solution.",
                "Check the inputs, or allow more error: a larger --noise, or wider sets in a problem file."),
            "unbounded" => new(
                "bad",
                "The objective has no minimum",
                "It can be made as low as one likes, so the figures below describe no solution.",
                "Check the sign of the linear term, or add a constraint or a norm that bounds it."),
            _ => throw new ArgumentException($"There is no status '{model.Status}'.", nameof(model)),
        };
    }

    /// <summary>The gap, where a lower bound stands behind it.</summary>
    public static double? ProvenGap(ReportModel model) =>
        model is { LowerBound: { } bound, Gap: { } gap } && double.IsFinite(bound) && double.IsFinite(gap) ? Math.Max(gap, 0) : null;

    private static Verdict Solved(ReportModel model)
    {
        if (ProvenGap(model) is not { } gap)
        {
            return new(
                "good",
                "Solved to the requested tolerances",
                $"{Fit(model)} No lower bound is available here, so this verdict rests on small residuals and not on a proof.",
                null);
        }

        // A gap of zero owes something to rounding and to the residual, so only the tolerance is claimed.
        var distance = Percent(gap > 0 ? gap : model.GapTolerance);
        return new("good", $"Solved, and proven within {distance} of optimal", $"{Bound(model)} {Fit(model)}", null);
    }

    private static Verdict Stopped(ReportModel model, string headline, string advice)
    {
        var distance = ProvenGap(model) is { } gap
            ? $"Its objective is {Percent(gap)} above a proven lower bound, where {Percent(model.GapTolerance)} was asked for."
            : "There is no lower bound, so its distance from the optimum is unknown, and only the residuals speak for it.";
        return new("partial", headline, $"This is the best answer found in {Count(model.Steps)} steps. {distance} {Fit(model)}", advice);
    }

    private static string Bound(ReportModel model) =>
        $"The objective is {Number(model.Objective, 7)}, " +
        $"and no answer that meets the constraints can go below {Number(model.LowerBound ?? 0, 7)}.";

    private static string Fit(ReportModel model) =>
        !double.IsFinite(model.Residual) ? "How well it meets the constraints could not be measured."
        : model.Residual <= model.ResidualTolerance ? $"The constraints hold to a relative error of {Number(model.Residual, 2)}."
        : $"It misses the constraints by a relative {Number(model.Residual, 2)}, where {Number(model.ResidualTolerance, 2)} is allowed.";
}
