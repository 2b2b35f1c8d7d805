using Falc.Interop;

namespace Falc.Benchmarks;

/// <summary>Seeded inputs.</summary>
internal static class Instances
{
    /// <summary>Whether to use small sizes, which only show that the benchmarks run.</summary>
    public static bool IsQuick { get; set; }

    public static int Size(int full) => IsQuick ? full / 4 : full;

    public static Matrix Gaussian(int rows, int columns, int seed)
    {
        var (matrix, random) = (new Matrix(rows, columns), new Random(seed));
        foreach (ref var value in matrix.Values)
            value = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return matrix;
    }

    /// <summary>Distinct numbers below <paramref name="size"/>, in rising order.</summary>
    public static int[] Choose(int size, int count, int seed)
    {
        int[] all = [.. Enumerable.Range(0, size)];
        new Random(seed).Shuffle(all);
        return [.. all.Take(count).Order()];
    }

    public static Matrix LowRank(int size, int rank)
    {
        using var context = new NativeContext(1);
        var matrix = new Matrix(size, size);
        context.Multiply(Gaussian(size, rank, 1).View, Gaussian(rank, size, 2).View, matrix.View);
        return matrix;
    }

    /// <summary>The paper's instance: rank n / 20, with outliers uniform in [−1, 1] in a twentieth of the cells.</summary>
    public static Matrix Corrupted(int size)
    {
        var (matrix, random) = (LowRank(size, size / 20), new Random(3));
        foreach (var cell in Choose(size * size, size * size / 20, 4))
            matrix.Values[cell] += (2 * random.NextDouble()) - 1;
        return matrix;
    }

    public static SparseMatrix Sample(Matrix matrix, double share)
    {
        var cells = Choose(matrix.Values.Length, (int)(share * matrix.Values.Length), 5);
        return new SparseMatrix(
            matrix.Rows,
            matrix.Columns,
            Array.ConvertAll(cells, cell => cell % matrix.Rows),
            Array.ConvertAll(cells, cell => cell / matrix.Rows),
            Array.ConvertAll(cells, cell => matrix.Values[cell]));
    }
}
