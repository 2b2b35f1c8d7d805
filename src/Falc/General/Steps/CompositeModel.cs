using Falc.Interop;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// What both schedules' models of the general problem share: the iterate, its prox step, the test for a safe step length, and
/// the verdict on where it stands. They differ in how they treat the slacks.
/// </summary>
internal abstract class CompositeModel : Model
{
    private readonly Optimality _optimality;
    private readonly double[] _smoothAtPoint;

    protected CompositeModel(ScaledProblem problem, Run run)
    {
        Newton = new NewtonPlan(problem, run);
        Problem = problem;
        Run = run;
        var size = problem.Size;
        X = Vector();
        LastX = Vector();
        NextX = Vector();
        Point = Vector();
        Gradient = Vector();
        Scratch = Vector();
        _smoothAtPoint = problem.Smooth.IsEmpty ? [] : Vector();
        _optimality = new Optimality(problem, run, Newton);
        Kept = new Snapshot(problem);
        Refuter = new Refuter(problem, run);
        double[] Vector() => LargeArrays.Zeros(size);
    }

    public ScaledProblem Problem { get; }

    public NewtonPlan Newton { get; }

    public Snapshot Kept { get; }

    public Refuter Refuter { get; }

    public double[] X { get; private set; }

    protected Run Run { get; }

    protected double[] LastX { get; private set; }

    protected double[] NextX { get; private set; }

    /// <summary>The extrapolated point of the step under way, and the gradient of the subproblem's smooth part there.</summary>
    protected double[] Point { get; }

    protected double[] Gradient { get; }

    protected double[] Scratch { get; }

    /// <summary>The reciprocal of the step length (L).</summary>
    protected double Lipschitz { get; set; } = 1;

    public override void KeepIterate() => Kept.Take(X, Penalty);

    public override Outcome Conclude(SolverStatus status, in Assessment kept) => _optimality.Conclude(status, kept, X, Penalty);

    /// <summary>Constraints that contradict each other by less than the tolerance are no reason to refuse an answer that met it.</summary>
    public override SolverStatus? Refute(in Assessment state, bool isLastChance) =>
        Refuter.Examine(state, _optimality.LowerBound is not null, isLastChance || Newton.IsInTrouble) is var verdict
            && verdict == SolverStatus.Infeasible && _optimality.WasWithinTolerance
            ? SolverStatus.Optimal
            : verdict;

    /// <summary>Sets the iterate, with no momentum.</summary>
    protected void StartAt(ReadOnlySpan<double> x)
    {
        x.CopyTo(X);
        x.CopyTo(LastX);
        var isZero = Vectors.Largest(x) == 0;
        foreach (var block in Problem.Coupled)
        {
            if (!isZero)
                block.Evaluate(x, block.Image);
            else if (block.Offset is not null)
                Vectors.Scale(-1, block.Offset, block.Image);
            else
                Array.Clear(block.Image);
            block.Image.CopyTo(block.LastImage, 0);
        }
    }

    /// <summary>Sets <see cref="Point"/>, and starts <see cref="Gradient"/> with the smooth terms' share.</summary>
    protected void Extrapolate(double momentum)
    {
        Vectors.Combine(1 + momentum, X, -momentum, LastX, Point);
        if (Problem.Smooth.IsEmpty)
        {
            Array.Clear(Gradient);
            return;
        }

        Problem.Smooth.Evaluate(Point, _smoothAtPoint);
        Vectors.Scale(Penalty, _smoothAtPoint, Gradient);
    }

    /// <summary>
    /// Puts the prox step from <see cref="Point"/> in <see cref="NextX"/>, and its images in the blocks. The proximal term may
    /// be held to a limit, and the result says whether that mattered.
    /// </summary>
    protected bool Descend(double limit = double.PositiveInfinity)
    {
        var wasLimited = false;
        Vectors.Combine(1, Point, -1 / Lipschitz, Gradient, NextX);
        if (Problem.Proximal is { } proximal)
        {
            if (_optimality.WantsExactSteps)
                proximal.Function.RequireExact();
            var shifted = proximal.Multiplier;
            var slack = proximal.Slack;
            Vectors.Combine(1, NextX, proximal.Offset is null ? 0 : -1, proximal.Offset ?? NextX, shifted);
            (proximal.SlackValue, wasLimited) =
                proximal.Function.ConstrainedProx(shifted, Penalty * proximal.Weight / Lipschitz, limit / proximal.Weight, slack);
            Vectors.Combine(Lipschitz, shifted, -Lipschitz, slack, proximal.Multiplier);
            Vectors.Combine(1, slack, proximal.Offset is null ? 0 : 1, proximal.Offset ?? slack, NextX);
        }

        foreach (var block in Problem.Coupled)
            block.Evaluate(NextX, block.NextImage);
        return wasLimited;
    }

    /// <summary>
    /// Leaves the move from <see cref="Point"/> in <see cref="Scratch"/>, and bounds twice the smooth terms' rise above their
    /// tangent along it.
    /// </summary>
    protected double MeasureMove()
    {
        var rise = 0.0;
        if (Problem.Smooth.IsCurved)
        {
            Problem.Smooth.Evaluate(NextX, Scratch);
            Vectors.Add(-1, _smoothAtPoint, Scratch);
            var noise = 1e-14 * Vectors.Norm(_smoothAtPoint);
            for (var i = 0; i < Scratch.Length; i++)
                rise += Scratch[i] * (NextX[i] - Point[i]);
            rise *= Vectors.Norm(Scratch) <= noise ? 0 : Problem.Smooth.IsQuadratic ? Penalty : 2 * Penalty;
        }

        Vectors.Combine(1, NextX, -1, Point, Scratch);
        return rise;
    }

    /// <summary>Accepts the step, and says whether the momentum worked against it. Needs the move in <see cref="Scratch"/>.</summary>
    protected bool Accept()
    {
        Vectors.Combine(1, NextX, -1, X, LastX);
        var isUphill = Vectors.Dot(Scratch, LastX) < 0;
        (LastX, X, NextX) = (X, NextX, LastX);
        foreach (var block in Problem.Coupled)
            block.AcceptImage();
        return isUphill;
    }

    /// <summary>Judges the iterate, once every block's multiplier is a subgradient at its slack.</summary>
    protected Assessment Assess(bool isSubgradientValid = true, ReadOnlySpan<int> workingSet = default) =>
        _optimality.Assess(X, Penalty, isSubgradientValid, workingSet);

    /// <summary>Makes the coupled blocks' next splits exact when a certificate is about to rest on them.</summary>
    protected void PrepareSplits()
    {
        foreach (var block in Problem.Coupled)
        {
            if (_optimality.WantsExactSteps)
                block.Function.RequireExact();
        }
    }

    /// <summary>Takes the iterate, the multipliers and the penalty from an earlier solve.</summary>
    protected void Restore(WarmStart warmStart)
    {
        Penalty = Kept.Load(warmStart);
        StartAt(Kept.X);
        Kept.RestoreMultipliers(Penalty);
    }
}
