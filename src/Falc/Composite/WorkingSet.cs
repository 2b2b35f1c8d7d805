using Falc.Norms;
using Falc.Operators;

namespace Falc.Composite;

/// <summary>
/// For an ℓ1 objective under one large dense operator: the columns that a subproblem may use. Its first step reads the whole
/// matrix, and the others only the columns that are in use or nearly so. Certificates always read the whole matrix.
/// </summary>
internal sealed class WorkingSet(Block proximal)
{
    private const double Nearness = 0.7;
    private const int SmallestMatrix = 1 << 16;
    private readonly int[] _columns = new int[proximal.Size];
    private readonly double[] _survivors = new double[proximal.Size];
    private int _count;
    private bool _isOpen = true;

    /// <summary>The chosen columns; empty while all are in play.</summary>
    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, _count);

    public static WorkingSet? For(ScaledProblem problem) =>
        problem is { Proximal: { Function: L1Norm or WeightedL1Norm, Offset: null } proximal, Coupled: [{ Map: DenseOperator map }], Smooth.IsEmpty: true }
        && (long)map.Rows * map.Columns >= SmallestMatrix
            ? new WorkingSet(proximal)
            : null;

    public void Open() => (_count, _isOpen) = (0, true);

    /// <summary>After a full gradient, keeps the columns that are nonzero or whose gradient is near the threshold.</summary>
    public void ChooseIfOpen(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double penalty)
    {
        if (!_isOpen)
            return;
        _isOpen = false;
        Interop.Vectors.Scale(-1, gradient, _survivors);
        proximal.Function.Prox(_survivors, Nearness * penalty * proximal.Weight, _survivors);
        for (var column = 0; column < x.Length; column++)
        {
            if (x[column] != 0 || _survivors[column] != 0)
                _columns[_count++] = column;
        }
    }
}
