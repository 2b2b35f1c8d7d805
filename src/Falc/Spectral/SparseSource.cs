using Falc.Interop;
using Falc.Solver;

namespace Falc.Spectral;

/// <summary>A wide matrix that is sparse plus up to two scaled low-rank parts, and is never formed.</summary>
internal sealed class SparseSource(Workspace workspace, SparsePattern byLong) : ISweepable
{
    private readonly NativeBuffer _small = workspace.NewBuffer();
    private readonly (double Scale, Factors? Part)[] _parts = new (double, Factors?)[2];
    private double[] _values = [];

    public SparsePattern ByLong => byLong;

    public ReadOnlySpan<double> Values => _values;

    /// <summary>Becomes the sparse matrix with these values, plus firstScale · first + secondScale · second.</summary>
    public SparseSource Set(double[] values, double firstScale = 0, Factors? first = null, double secondScale = 0, Factors? second = null)
    {
        _values = values;
        _parts[0] = (firstScale, first);
        _parts[1] = (secondScale, second);
        return this;
    }

    public void Sweep(NativeContext context, MatrixView basis, MatrixView y, MatrixView z)
    {
        if (basis.Rows > 0)
            MultiplyLowRank(context, basis, y, toLong: true);
        z.Values.Clear();
        byLong.Sweep(context, _values, basis, y, z);
        if (z.Rows > 0)
            MultiplyLowRank(context, y, z, toLong: false);
    }

    private void MultiplyLowRank(NativeContext context, MatrixView block, MatrixView destination, bool toLong)
    {
        if (toLong)
            destination.Values.Clear();
        foreach (var (scale, part) in _parts)
        {
            if (scale == 0 || part is not { Rank: > 0 })
                continue;
            var small = _small.Take(block.Rows, part.Rank);
            context.Multiply(block, (toLong ? part.Weighted : part.Long).T, small, scale);
            context.Multiply(small, toLong ? part.Long : part.Weighted, destination, add: true);
        }
    }
}
