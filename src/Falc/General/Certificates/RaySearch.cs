using Falc.Interop;
using Falc.Sets;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// Looks for a direction of endless descent. Far from the origin offsets vanish and each set becomes its recession cone; adding
/// ½‖d‖² to that problem gives one whose minimizer is the steepest such direction, or zero.
/// </summary>
internal sealed class RaySearch(ScaledProblem scaled, Run run)
{
    /// <summary>A bounded problem could pass only with multipliers of more than 1 / this times the objective's slope.</summary>
    private const double Straightness = 1e-9;
    private WarmStart? _progress;

    public Matrix? Ray { get; private set; }

    /// <summary>Whether the search has ended with no direction.</summary>
    public bool IsExhausted { get; private set; }

    public void Continue(int steps)
    {
        if (Ray is not null || IsExhausted)
            return;
        var source = scaled.Source;
        var far = new Problem(source.Rows, source.Columns).MinimizeLinear(source.Linear).MinimizeQuadratic(Vectors.Norm(source.Linear));
        far.Terms.AddRange(source.Terms.Select(term => term with { Offset = null }));
        far.Constraints.AddRange(source.Constraints.Select(Recede));
        var options = new SolverOptions { Tolerance = 1e-13, Gap = 1e-3, MaxIterations = steps, WarmStart = _progress };
        var answer = run.Aside(options, () => CompositeSolver.Solve(far, run));
        _progress = answer.WarmStart;

        // At the minimizer d, the slope along d is −‖d‖² in units of the linear term's length.
        var length = Vectors.Norm(answer.X.Values);
        var descent = (length * length / 2) - (answer.Outcome.Objective / Vectors.Norm(source.Linear));
        if (answer.Outcome.Objective < 0 && length > 1e-7 && answer.Outcome.Residual * Math.Max(length, 1e-4) <= Straightness * descent)
        {
            Vectors.Scale(1 / length, answer.X.Values, answer.X.Values);
            Ray = answer.X;
        }

        IsExhausted = Ray is null && answer.Outcome.Status is SolverStatus.Optimal or SolverStatus.Stalled;
    }

    private Part Recede(Part constraint, int index)
    {
        var dataSize = scaled.Unit / scaled.ByPart[scaled.Source.Terms.Count + index]!.Scale;
        var cone = new BuiltInSet((workspace, size) => BuiltInSet.Bind(constraint.Set!, workspace, size).RecessionCone(dataSize));
        return constraint with { Offset = null, Set = cone };
    }
}
