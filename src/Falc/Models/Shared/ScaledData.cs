using Falc.Interop;

namespace Falc.Models;

/// <summary>A checked data matrix with gaps, and the power of two that brings it to unit size without rounding.</summary>
internal sealed class ScaledData
{
    public ScaledData(Matrix matrix, string name)
    {
        var tally = Require.Cells(matrix, name, allowMissing: true);
        Matrix = matrix;
        Largest = tally.Largest;
        Observed = matrix.Values.Length - tally.MissingCount;
        MeanSize = tally.OuterSum / Observed;
        Unit = Units.For(tally.Largest);
        if (Units.IsModerate(Unit))
        {
            Norm = Math.Sqrt(Vectors.TallyOf(matrix.Values, double.PositiveInfinity).InnerSquares) / Unit;
            return;
        }

        foreach (var value in matrix.Values)
            Norm += double.IsNaN(value) ? 0 : value / Unit * (value / Unit);
        Norm = Math.Sqrt(Norm);
    }

    public Matrix Matrix { get; }

    public double Unit { get; }

    public double Largest { get; }

    public double MeanSize { get; }

    /// <summary>The Frobenius norm of the observed cells, in <see cref="Unit"/>s.</summary>
    public double Norm { get; }

    public double Observed { get; }

    public bool HasGaps => Observed < Matrix.Values.Length;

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
