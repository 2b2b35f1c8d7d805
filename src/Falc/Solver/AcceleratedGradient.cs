namespace Falc.Solver;

/// <summary>The inner loop: accelerated proximal gradient steps (FISTA) on one subproblem.</summary>
internal static class AcceleratedGradient
{
    /// <summary>Takes at least one step, and goes on until the rule is met or the run reaches a limit.</summary>
    public static void Minimize(Model model, StoppingRule rule, Run run)
    {
        var weight = 1.0;
        var momentum = 0.0;
        for (var steps = 1; ; steps++)
        {
            var step = model.Advance(momentum);
            run.Iterations++;
            if (rule.IsMet(steps, step) || run.Limit is not null || !double.IsFinite(step.Subgradient))
                return;
            if (step.IsUphill && rule.RestartsMomentum)
                weight = 1;
            var nextWeight = (1 + Math.Sqrt(1 + (4 * weight * weight))) / 2;
            (weight, momentum) = (nextWeight, (weight - 1) / nextWeight);
        }
    }
}
