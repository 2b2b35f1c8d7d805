using Falc.Interop;
using Falc.Operators;
using Falc.Solver;

namespace Falc.General;

/// <summary>
/// Measures an imbalance of the multipliers cell by cell, against the very terms that should cancel there. That is the relative
/// change in the data under which they would balance exactly. Unlike a norm, it cannot overlook a cell in small units.
/// </summary>
internal sealed class BackwardError(ScaledProblem problem, Workspace workspace)
{
    /// <summary>The floor never excuses more than this share of a cell's own slope, however small that is.</summary>
    private const double OwnShare = 1e-3;
    private readonly double[] _terms = new double[problem.Size];
    private double[]? _columnLengths;

    /// <summary>The worst cell's share, less a floor for multipliers that are zero but for this much of the largest.</summary>
    public double Of(ReadOnlySpan<double> imbalance, ReadOnlySpan<double> slope, Func<int, double[]> multipliers, double floor)
    {
        if (_columnLengths is null)
        {
            _columnLengths = new double[problem.Size];
            foreach (var block in problem.All)
                block.AddColumnLengths(_columnLengths);
        }

        Array.Clear(_terms);
        var size = 0.0;
        foreach (var (k, block) in problem.All.Index())
        {
            size += Vectors.Norm(multipliers(k));
            Probes.AddRowLengths(Weighted, block.Size, workspace, _terms);

            void Weighted(double[] probe, double[] image)
            {
                // The cells of a cone's or a length's multiplier are only known together.
                if (block.Function.IsPolyhedral)
                    Vectors.Multiply(1, multipliers(k), probe, probe);
                else
                    Vectors.Scale(Vectors.Norm(multipliers(k)) / Math.Sqrt(block.Size), probe, probe);
                block.Adjoint(probe, image);
            }
        }

        var worst = 0.0;
        for (var j = 0; j < imbalance.Length; j++)
        {
            var own = slope.IsEmpty ? 0 : Math.Abs(slope[j]);
            var excess = Math.Abs(imbalance[j]) - Math.Min(floor * size * _columnLengths[j], own > 0 ? OwnShare * own : double.MaxValue);
            worst = excess <= 0 ? worst : Math.Max(worst, excess / (own + _terms[j]));
        }

        return worst;
    }
}
