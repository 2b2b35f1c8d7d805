using Falc.General;
using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>
/// Denoises outputs by minimizing ‖G(ŷ)‖* + ‖ŷ − y‖² / 2τ for a projected Hankel matrix G. The leading singular vectors at the
/// minimizer give dynamics of each order, which are refitted, and the information criterion chooses among them.
/// </summary>
/// <param name="run">The call.</param>
/// <param name="hankel">G.</param>
/// <param name="experiments">The samples to fit, whose last ones G takes.</param>
/// <param name="noiseLags">The length of the refit's noise filter.</param>
internal sealed class OrderSearch(Run run, ProjectedHankel hankel, Experiment[] experiments, int noiseLags)
{
    /// <summary>How many orders in a row may bring no gain. Half an oscillation brings little, so this spans two whole ones.</summary>
    private const int Patience = 4;

    /// <summary>The least noise that is assumed, as a share of the largest singular value, so that τ is positive for exact data.</summary>
    private const double LeastNoise = 1e-7;

    /// <summary>Below this share of the outputs' size, G holds only rounding error: there are no dynamics to denoise.</summary>
    private const double Rounding = 1e-11;

    /// <summary>A start that grows by more than this over the samples would swamp the refit, and is damped.</summary>
    private const double MostGrowth = 3;

    private readonly ErrorRefit _refit = new(run, experiments, noiseLags);

    /// <summary>The shift of the Hankel matrix's rows must determine A, and a third of its singular values must show the noise.</summary>
    public int HighestOrder => Math.Min(hankel.Height - hankel.Outputs, Math.Min(hankel.Height, hankel.Width) * 2 / 3);

    private NativeContext Context => run.Workspace.Context;

    private bool IsStopped => run.Limit is SolverStatus.Cancelled or SolverStatus.TimeLimit;

    public (DrivenModel Model, Outcome Outcome) Solve(int? order)
    {
        Require.That(
            order is null || (order >= 1 && order <= HighestOrder),
            nameof(order),
            $"The order is {order}, and these samples allow one from 1 to {HighestOrder}.");
        var work = $"Fitting {experiments[0].Outputs.Rows} samples";
        var signals = experiments[0].Drive.Columns + (2 * hankel.Outputs);
        MemoryBudget.RequireCells((long)experiments[0].Outputs.Rows * signals * (order ?? HighestOrder), copies: 2, work);
        var (basis, outcome) = Denoise();
        var model = _refit.Finish(order is { } given ? Candidate(basis, given).Model : Choose(basis));
        return (model, IsStopped ? outcome with { Status = run.Limit!.Value } : outcome);
    }

    private static (DrivenModel Model, double Criterion) Better((DrivenModel, double Value) one, (DrivenModel, double Value) other) =>
        other.Value < one.Value ? other : one;

    private DrivenModel Choose(FullSvd basis)
    {
        var best = Candidate(basis, 0);
        for (var next = 1; next <= Math.Min(HighestOrder, best.Model.Order + Patience) && (next == 1 || !IsStopped); next++)
            best = Better(best, Candidate(basis, next));

        // Where a lower order only met a poor local optimum, the best model's own outputs give it a start without noise.
        for (var lower = best.Model.Order - 1; lower >= Math.Max(1, best.Model.Order - 2) && !IsStopped; lower--)
            best = Better(best, Candidate(Decompose(Stack(each => best.Model.Simulate(Context, each).Outputs)), lower));
        if (best.Model.Order == HighestOrder)
            run.Warn($"The order is {HighestOrder}, the highest that these samples allow. The system may have more states.");
        return best.Model;
    }

    private (FullSvd Basis, Outcome Outcome) Denoise()
    {
        var measured = Stack(experiment => experiment.Outputs);
        var raw = Decompose(measured);
        if (raw.Values[0] <= Rounding * Vectors.Norm(measured))
            return (raw, Outcome.Trivial);

        // A sample appears in up to Horizon columns, so this τ lowers no singular value by more than the noise's own.
        var threshold = Math.Max(raw.Values[HighestOrder], LeastNoise * raw.Values[0]) / hankel.Horizon;
        var problem = new Problem(measured.Length)
            .Minimize(Norm.Nuclear, 1, hankel, rows: hankel.Height)
            .MinimizeQuadratic(1 / threshold, measured);
        var answer = CompositeSolver.Solve(problem, run);
        return (Decompose(answer.X.Values), answer.Outcome);
    }

    private double[] Stack(Func<Experiment, Matrix> outputsOf) =>
        [.. experiments.Select(outputsOf).SelectMany(y => Algebra.Shifts(y, y.Rows - hankel.Samples, 1, hankel.Samples).Values.ToArray())];

    private FullSvd Decompose(ReadOnlySpan<double> outputs)
    {
        var matrix = new Matrix(hankel.Height, hankel.Width);
        hankel.Forward(run.Workspace, outputs, matrix.Values);
        return FullSvd.Of(run.Workspace, matrix.View);
    }

    /// <summary>C is the first block of the observability matrix, and A takes each block to the next.</summary>
    private (DrivenModel Model, double Criterion) Candidate(FullSvd basis, int order)
    {
        var (outputs, rows) = (hankel.Outputs, hankel.Height - hankel.Outputs);
        var a = new Matrix(order, order);
        if (order > 0)
        {
            using var buffers = run.Workspace.Scope();
            var upper = FullSvd.Of(run.Workspace, basis.U.ColumnRange(0, order).RowRange(0, rows));
            for (var k = 0; k < order; k++)
                upper.LeastSquares(basis.U.Values.Slice((k * hankel.Height) + outputs, rows)).CopyTo(a.Column(k));
            var radius = Context.SpectralRadius(a);
            if (Math.Pow(radius, experiments[0].Outputs.Rows) > MostGrowth)
                Vectors.Scale(1 / radius, a.Values, a.Values);
        }

        return _refit.From(a, Algebra.Build(outputs, order, (i, k) => basis.U[i, k]));
    }
}
