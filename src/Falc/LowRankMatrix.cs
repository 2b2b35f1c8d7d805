using Falc.Interop;
using Falc.Spread;

namespace Falc;

/// <summary>A matrix kept as its thin SVD, U · diag(SingularValues) · Vᵀ, with as many columns in U and V as its rank.</summary>
public sealed class LowRankMatrix
{
    private readonly double[] _singularValues;
    private Tuple<double[], double[]>? _means;
    private Slice? _whole;

    internal LowRankMatrix(Matrix u, double[] singularValues, Matrix v)
    {
        U = u;
        _singularValues = singularValues;
        V = v;
    }

    /// <summary>The left singular vectors, as orthonormal columns.</summary>
    public Matrix U { get; }

    /// <summary>The singular values, positive and largest first.</summary>
    public IReadOnlyList<double> SingularValues => _singularValues;

    /// <summary>The right singular vectors, as orthonormal columns.</summary>
    public Matrix V { get; }

    /// <summary>The number of singular values.</summary>
    public int Rank => _singularValues.Length;

    /// <summary>One cell, computed from the factors.</summary>
    public double this[int row, int column]
    {
        get
        {
            Matrix.CheckIndex(row, U.Rows, nameof(row));
            Matrix.CheckIndex(column, V.Rows, nameof(column));
            var sum = 0.0;
            for (var k = 0; k < Rank; k++)
                sum += U[row, k] * _singularValues[k] * V[column, k];
            return sum;
        }
    }

    /// <summary>The same factors with rows and columns exchanged. Nothing is copied.</summary>
    public LowRankMatrix Transpose() => new(V, _singularValues, U);

    /// <summary>One cell, where a negative row or column stands for the average one.</summary>
    internal double AtOrAverage(int row, int column) => ShareOf(row, column, _whole ??= Slice.Whole(U.Rows, V.Rows));

    /// <summary>The same for the factors of a slice: the ranks' shares of a cell of the whole matrix add up to it.</summary>
    internal double ShareOf(int row, int column, Slice slice)
    {
        var (meanU, meanV) = _means ??= Tuple.Create(ColumnSums(U, slice.Rows), ColumnSums(V, slice.Columns));
        if ((slice.IsTall ? row : column) >= 0 && !slice.Holds(row, column))
            return 0;
        var sum = 0.0;
        for (var k = 0; k < Rank; k++)
        {
            var left = row < 0 ? meanU[k] : U[row - slice.FirstRow, k];
            sum += left * _singularValues[k] * (column < 0 ? meanV[k] : V[column - slice.FirstColumn, k]);
        }

        return sum;

        static double[] ColumnSums(Matrix factor, int divisor) =>
            [.. Enumerable.Range(0, factor.Columns).Select(k => factor.Column(k).ToArray().Sum() / divisor)];
    }

    /// <summary>Forms the whole matrix.</summary>
    public Matrix ToDense()
    {
        MemoryBudget.Require(8.0 * U.Rows * V.Rows, $"A dense {U.Rows}×{V.Rows} matrix");
        return ExpandInto(Matrix.Uninitialized(U.Rows, V.Rows));
    }

    internal Matrix ExpandInto(Matrix dense)
    {
        using var context = new NativeContext(Environment.ProcessorCount);
        Expand(context, dense.View);
        return dense;
    }

    internal static LowRankMatrix Zero(int rows, int columns) => new(new Matrix(rows, 0), [], new Matrix(columns, 0));

    internal void Expand(NativeContext context, MatrixView destination)
    {
        var (scaled, other) = U.Rows <= V.Rows ? (U, V) : (V, U);
        var weighted = Matrix.Uninitialized(scaled.Rows, Rank);
        for (var k = 0; k < Rank; k++)
            Vectors.Scale(_singularValues[k], scaled.Column(k), weighted.Column(k));
        context.Multiply(weighted.View, other.View.T, destination.Wide);
    }
}
