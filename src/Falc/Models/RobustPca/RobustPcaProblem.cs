using Falc.General;
using Falc.Interop;
using Falc.Norms;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>Robust PCA as a general problem, for the variants that have no fused step and for the published schedule.</summary>
internal static class RobustPcaProblem
{
    public static Decomposition Solve(Run run, ScaledData data, double weight, RobustPcaOptions options)
    {
        var (rows, columns) = (data.Matrix.Rows, data.Matrix.Columns);
        var known = data.ZeroFilled();
        var problem = new Problem(rows, columns)
            .Minimize(Norm.Nuclear)
            .Minimize(options.Outliers == OutlierKind.Cells ? Norm.L1 : Norm.ColumnGroups, weight, data.Mask(), known);
        problem.Terms[1] = problem.Terms[1] with { Noise = options.Noise, NoiseNorm = options.NoiseNorm };
        if (options.Nonnegative)
            problem.SubjectTo(ConvexSet.Nonnegative);
        run.Next(options.Nonnegative ? options : options with { Tolerance = data.Resolution(options) });
        var answer = CompositeSolver.Solve(problem, run, options.PaperSchedule is null ? null : Start(run, known, rows, weight, options));

        var factors = FullSvd.Of(run.Workspace, answer.X.View).Export(answer.Rank ?? int.MaxValue);
        var sparse = Matrix.Uninitialized(rows, columns);
        var outcome = SparsePart.Extract(run.Workspace.Context, data, answer.X, options, answer.Outcome, sparse);
        return new Decomposition(outcome, answer.WarmStart, factors, answer.X, sparse);
    }

    /// <summary>The paper's start: L = D, and θ = sign(D) scaled into both dual balls.</summary>
    private static PaperStart Start(Run run, double[] known, int rows, double weight, RobustPcaOptions options)
    {
        var x = (double[])known.Clone();
        var signs = Array.ConvertAll(known, value => (double)Math.Sign(value));
        if (options.Nonnegative)
            Vectors.Clip(x, 0, double.PositiveInfinity, x);
        var outlierNorm = options.Outliers == OutlierKind.Cells ? 1 : Math.Sqrt(rows);
        var size = Math.Max(new SpectralNorm(run.Workspace, rows, known.Length / rows).Value(signs), outlierNorm / weight);
        Vectors.Scale(-1 / size, signs, signs);
        return new PaperStart(InitialPenalty: options.Noise > 0 ? 1.5 : 2, ToleranceFactor: 0.4, x, signs);
    }
}
