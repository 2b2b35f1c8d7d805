using Falc.Interop;

namespace Falc;

/// <summary>A matrix kept as its thin SVD, U · diag(SingularValues) · Vᵀ, with as many columns in U and V as its rank.</summary>
public sealed class LowRankMatrix
{
    private readonly double[] _singularValues;
    private Tuple<double[], double[]>? _means;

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
    internal double AtOrAverage(int row, int column)
    {
        var (meanU, meanV) = _means ??= Tuple.Create(ColumnMeans(U), ColumnMeans(V));
        var sum = 0.0;
        for (var k = 0; k < Rank; k++)
            sum += (row < 0 ? meanU[k] : U[row, k]) * _singularValues[k] * (column < 0 ? meanV[k] : V[column, k]);
        return sum;

        static double[] ColumnMeans(Matrix factor) =>
            [.. Enumerable.Range(0, factor.Columns).Select(k => factor.Column(k).ToArray().Average())];
    }

    /// <summary>Forms the whole matrix.</summary>
    public Matrix ToDense()
    {
        MemoryBudget.Require(8.0 * U.Rows * V.Rows, $"A dense {U.Rows}×{V.Rows} matrix");
        using var context = new NativeContext(Environment.ProcessorCount);
        var dense = Matrix.Uninitialized(U.Rows, V.Rows);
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
