using Falc.Interop;
using Falc.Norms;
using Falc.Operators;

namespace Falc.General;

/// <summary>
/// For an ℓ1 objective under one large dense operator: the columns that the steps may use. Now and then a step reads the whole
/// matrix, and the others only the columns that were then in use or nearly so. Certificates always read the whole matrix.
/// </summary>
internal sealed class WorkingSet(Block proximal)
{
    private const double Nearness = 0.7;
    private const double ShareBeforeReview = 0.2;
    private const int SmallestMatrix = 1 << 16;
    private readonly int[] _columns = new int[proximal.Size];
    private readonly double[] _survivors = new double[proximal.Size];
    private int _count;
    private long _steps;

    /// <summary>The chosen columns; empty while all are in play.</summary>
    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, _count);

    public static WorkingSet? For(ScaledProblem problem) =>
        problem is { Proximal: { Function: L1Norm or WeightedL1Norm, Offset: null } proximal, Smooth.IsEmpty: true }
        && problem.Coupled is [{ Map: DenseOperator map }]
        && (long)map.Rows * map.Columns >= SmallestMatrix && proximal.Function.Dual(proximal.Slack) is not null
            ? new WorkingSet(proximal)
            : null;

    /// <summary>Puts all columns back in play, once the steps on the chosen ones have cost a fair share of a full step.</summary>
    public void Review()
    {
        if (_count == 0 || _steps * _count >= ShareBeforeReview * _columns.Length)
            (_count, _steps) = (0, 0);
    }

    /// <summary>Counts a step. After a full gradient, keeps the columns that are nonzero or whose gradient is near the threshold.</summary>
    public void Observe(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double penalty)
    {
        if (_steps++ > 0)
            return;
        Vectors.Scale(-1, gradient, _survivors);
        proximal.Function.Prox(_survivors, Nearness * penalty * proximal.Weight, _survivors);
        for (var column = 0; column < x.Length; column++)
        {
            if (x[column] != 0 || _survivors[column] != 0)
                _columns[_count++] = column;
        }
    }
}
