using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// Minimizes the squared distance to the constraints, by the APG loop with no objective and no multipliers. The minimum is
/// zero, or the residuals at it prove that the constraints cannot be met.
/// </summary>
internal sealed class FeasibilitySearch : StoppingRule
{
    /// <summary>The certificate must rule out every point up to this many times the size of the data and of the iterate.</summary>
    private const double Reach = 1e7;

    /// <summary>The distance must have stopped falling, to within rounding error.</summary>
    private const double Stationary = 1e-14;
    private readonly Run _run;
    private readonly AdaptiveModel _model;
    private readonly double[] _sum;
    private readonly double[] _share;
    private readonly double _tolerance;
    private int _allowance;

    public FeasibilitySearch(Problem problem, Run run, double tolerance)
    {
        var constraints = new Problem(problem.Rows, problem.Columns);
        constraints.Constraints.AddRange(problem.Constraints);
        if (problem.IsNonnegative)
            constraints.SubjectTo(ConvexSet.Nonnegative);
        _run = run;
        _tolerance = tolerance;
        _model = new AdaptiveModel(new ScaledProblem(constraints, run.Workspace, allowProximal: false), run, null);
        _sum = new double[problem.Size];
        _share = new double[problem.Size];
    }

    /// <summary>Null while undecided.</summary>
    public bool? IsFeasible { get; private set; }

    /// <summary>The nearest point so far, with the residuals there as its multipliers.</summary>
    public Snapshot Result => _model.Kept;

    /// <summary>Goes on from where the last call ended, for at most this many steps.</summary>
    public void Continue(int steps)
    {
        if (IsFeasible is not null)
            return;
        _allowance = steps;
        AcceleratedGradient.Minimize(_model, this, _run);
        Judge();
        foreach (var block in _model.Problem.Coupled)
            block.AcceptMultiplier();
        Result.Take(_model.X, 1);
        foreach (var block in _model.Problem.Coupled)
            Array.Clear(block.Multiplier);
    }

    public override bool IsMet(int steps, in StepOutcome step)
    {
        var size = 1 + Vectors.Norm(_model.X);
        return steps >= _allowance || ((step.Residual <= _tolerance || step.Subgradient <= Stationary * size) && Judge() is not null);
    }

    /// <summary>
    /// With y the residuals, every feasible x has ⟨Σ Kᵀy, x⟩ ≤ Σ ⟨y, offset + slack⟩. That is impossible for short x if the sum is
    /// negative.
    /// </summary>
    private bool? Judge()
    {
        var distance = 0.0;
        var support = 0.0;
        Array.Clear(_sum);
        foreach (var block in _model.Problem.Coupled)
        {
            var residual = block.NextMultiplier;
            block.Image.CopyTo(residual, 0);
            block.Split(1);
            block.Adjoint(residual, _share);
            Vectors.Add(1, _share, _sum);
            distance = double.Hypot(distance, Vectors.Norm(residual));
            support += block.OffsetDot(residual) + Vectors.Dot(residual, block.Slack);
        }

        var slope = Vectors.Norm(_sum);
        var size = 1 + Vectors.Norm(_model.X);
        var isRefuted = slope <= 10 * Stationary * size && -support > Math.Max(Reach * slope, 1e-13 * distance) * size;
        return IsFeasible = distance <= _tolerance ? true : isRefuted ? false : null;
    }
}
