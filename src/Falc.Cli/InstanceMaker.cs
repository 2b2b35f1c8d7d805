using Falc.Interop;
using Falc.IO;
using Falc.Solver;

namespace Falc.Cli;

/// <summary>Makes problems with a known answer: Gaussian factors and signals, and uniform outliers and noise, as in the paper.</summary>
internal sealed class InstanceMaker(SeededRandom random, int rows, int columns, double noise)
{
    public (string Name, MatrixData Data)[] RobustPca(int rank, double outlierShare)
    {
        RequireRoom((long)rows * columns, copies: 3);
        var lowRank = Product(Gaussian(rows, rank), Gaussian(rank, columns));
        var sparse = new Matrix(rows, columns);
        var data = new Matrix(rows, columns);
        foreach (var cell in random.Choose((int)Math.Round(outlierShare * rows * columns), rows * columns))
            sparse.Values[cell] = random.Signed();
        Vectors.Combine(1, lowRank.Values, 1, sparse.Values, data.Values);
        AddNoise(data.Values);
        return [("data", new(data)), ("low-rank", new(lowRank)), ("sparse", new(sparse))];
    }

    /// <summary>The planted matrix is left · rightᵀ, and is never formed.</summary>
    public (string Name, MatrixData Data)[] Completion(int rank, double observedShare)
    {
        RequireRoom((long)(observedShare * rows * columns) + (((long)rows + columns) * rank), copies: 5);
        var (left, right) = (Gaussian(rank, rows), Gaussian(rank, columns));
        var rowOf = new List<int>();
        var columnOf = new List<int>();
        var values = new List<double>();

        // The gaps between observed cells are geometric, so the work follows the number of cells that are listed.
        double Gap() => 1 + Math.Floor(Math.Log(1 - random.Uniform()) / Math.Log(1 - observedShare));
        for (var cell = Gap() - 1; cell >= 0 && cell < (double)rows * columns; cell += Gap())
        {
            rowOf.Add((int)((long)cell % rows));
            columnOf.Add((int)((long)cell / rows));
            values.Add(Vectors.Dot(left.Column(rowOf[^1]), right.Column(columnOf[^1])) + (noise * random.Signed()));
        }

        var cells = new SparseMatrix(rows, columns, rowOf.ToArray(), columnOf.ToArray(), values.ToArray());
        return [("data", new(cells)), ("left", new(left.Transpose())), ("right", new(right.Transpose()))];
    }

    public (string Name, MatrixData Data)[] BasisPursuit(int nonzeros)
    {
        RequireRoom((long)rows * columns, copies: 1);
        var a = Gaussian(rows, columns);
        var x = new Matrix(columns, 1);
        Vectors.Scale(1 / Math.Sqrt(rows), a.Values, a.Values);
        foreach (var index in random.Choose(nonzeros, columns))
            x[index, 0] = random.Gaussian();
        var b = Product(a, x);
        AddNoise(b.Values);
        return [("a", new(a)), ("b", new(b) { Axes = 1 }), ("x", new(x) { Axes = 1 })];
    }

    private static Matrix Product(Matrix a, Matrix b)
    {
        using var context = new NativeContext(threads: 1);
        var product = new Matrix(a.Rows, b.Columns);
        context.Multiply(a.View, b.View, product.View);
        return product;
    }

    private void RequireRoom(long cells, int copies) => MemoryBudget.RequireCells(cells, copies, $"A {rows}×{columns} instance");

    private Matrix Gaussian(int height, int width) => Matrix.Wrap(random.Gaussians(height * width), height, width);

    private void AddNoise(Span<double> values)
    {
        foreach (ref var value in noise > 0 ? values : [])
            value += noise * random.Signed();
    }
}
