using Falc.Interop;
using Falc.Norms;
using Falc.Operators;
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

    /// <summary>The shares of the largest cell below which a ray's cells may be the search's own error.</summary>
    private static readonly double[] Specks = [1e-14, 1e-12, 1e-10, 1e-8];

    /// <summary>The share of its own terms by which a row may be missed.</summary>
    private const double RowMiss = 1e-4;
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
        foreach (var term in source.Terms)
            AddReceded(far, term with { Offset = null });
        far.Constraints.AddRange(source.Constraints.Select(Recede));
        var options = new SolverOptions { Tolerance = 1e-13, Gap = 1e-3, MaxIterations = steps, WarmStart = _progress };
        var answer = run.Aside(options, () => CompositeSolver.Solve(far, run));
        _progress = answer.WarmStart;

        // At the minimizer d, the slope along d is −‖d‖² in units of the linear term's length.
        var length = Vectors.Norm(answer.X.Values);
        var descent = (length * length / 2) - (answer.Outcome.Objective / Vectors.Norm(source.Linear));
        var isStraight = answer.Outcome.Residual * Math.Max(length, 1e-4) <= Straightness * descent;
        if (answer.Outcome.Objective < 0 && length > 1e-7 && isStraight && Array.Exists(Specks, speck => HoldsInEachRow(answer.X, speck)))
        {
            Vectors.Scale(1 / length, answer.X.Values, answer.X.Values);
            Ray = answer.X;
        }

        IsExhausted = Ray is null && answer.Outcome.Status is SolverStatus.Optimal or SolverStatus.Stalled;
    }

    /// <summary>
    /// Whether the ray, without its specks, keeps to each linear constraint on that row's own scale. A chain of constraints such as
    /// x₁ ≤ 1, x₂ ≤ 10 x₁, … is all but met by a direction whose first cell is tiny and yet not zero.
    /// </summary>
    private bool HoldsInEachRow(Matrix ray, double speck)
    {
        var cells = new double[scaled.Size];
        Vectors.Threshold(ray.Values, 0, speck * Vectors.Largest(ray.Values), cells);
        foreach (var (index, constraint) in scaled.Source.Constraints.Index())
        {
            var rows = constraint.Map.Rows;
            if (BuiltInSet.Bind(Recede(constraint, index).Set!, run.Workspace, rows) is not Box cone)
                continue;
            var (image, nearest, terms) = (new double[rows], new double[rows], new double[rows]);
            constraint.Map.Forward(run.Workspace, cells, image);
            cone.Project(image, nearest);
            Probes.AddRowLengths(Weighted, cells.Length, run.Workspace, terms);
            if (Enumerable.Range(0, rows).Any(row => Math.Abs(image[row] - nearest[row]) > RowMiss * terms[row]))
                return false;

            void Weighted(double[] probe, double[] destination)
            {
                Vectors.Multiply(1, cells, probe, probe);
                constraint.Map.Forward(run.Workspace, probe, destination);
            }
        }

        return true;
    }

    /// <summary>From afar Huber's loss is an ℓ1 norm, and squares allow no move at all.</summary>
    private void AddReceded(Problem far, Part term)
    {
        if (term.Weight == 0 || BuiltInNorm.Bind(term.Norm!, run.Workspace, term.Rows, term.Map.Rows / term.Rows) is not HuberLoss loss)
            far.Terms.Add(term);
        else if (double.IsFinite(loss.Cap))
            far.Minimize(Norm.L1, term.Weight * loss.Cap, term.Map);
        else
            far.SubjectTo(term.Map, default, ConvexSet.Zero);
    }

    private Part Recede(Part constraint, int index)
    {
        var dataSize = scaled.Unit / scaled.ByPart[scaled.Source.Terms.Count + index]!.Scale;
        var cone = new BuiltInSet((workspace, size) => BuiltInSet.Bind(constraint.Set!, workspace, size).RecessionCone(dataSize));
        return constraint with { Offset = null, Set = cone };
    }
}
