using Falc.Interop;
using Falc.Spread;

namespace Falc.Models;

/// <summary>A checked data matrix with gaps, and the power of two that brings it to unit size without rounding.</summary>
internal sealed class ScaledData
{
    public ScaledData(Matrix matrix, string name, Slice? slice = null)
    {
        var tally = Require.Cells(matrix, name, allowMissing: true, slice);
        Matrix = matrix;
        Slice = slice ?? Slice.Whole(matrix.Rows, matrix.Columns);
        Largest = tally.Largest;
        Observed = Slice.Cells - tally.MissingCount;
        MeanSize = tally.OuterSum / Observed;
        Unit = Units.For(tally.Largest);
        if (Units.IsModerate(Unit))
        {
            Norm = Math.Sqrt(tally.OuterSquares) / Unit;
            return;
        }

        foreach (var value in matrix.Values)
            Norm += double.IsNaN(value) ? 0 : value / Unit * (value / Unit);
        Norm = Math.Sqrt(Team.Sum(Norm));
    }

    /// <summary>This rank's cells. All figures are those of the whole matrix.</summary>
    public Matrix Matrix { get; }

    public Slice Slice { get; }

    public Team Team => Slice.Team;

    public double Unit { get; }

    public double Largest { get; }

    public double MeanSize { get; }

    /// <summary>The Frobenius norm of the observed cells, in <see cref="Unit"/>s.</summary>
    public double Norm { get; }

    public double Observed { get; }

    public bool HasGaps => Observed < Slice.Cells;

    /// <summary>
    /// The relative residual below which a split is resolved: the tolerance, or half of the allowed noise if that is more.
    /// </summary>
    public double Resolution(RobustPcaOptions options) =>
        Math.Max(options.Tolerance, options.Noise / Unit * (options.NoiseNorm == NoiseNorm.L2 ? 1 : Math.Sqrt(Observed)) / Norm / 2);

    /// <summary>A copy of the cells with zero for the missing ones.</summary>
    public double[] ZeroFilled()
    {
        var known = new double[Matrix.Values.Length];
        Vectors.Threshold(Matrix.Values, 0, 0, known);
        return known;
    }

    /// <summary>The operator that zeroes the missing cells; null when there are none.</summary>
    public ILinearOperator? Mask() =>
        HasGaps ? LinearOperator.Diagonal(Array.ConvertAll(Matrix.Values.ToArray(), cell => double.IsNaN(cell) ? 0.0 : 1)) : null;
}
