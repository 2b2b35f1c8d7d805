namespace Falc.Tests.Models;

/// <summary>Seeded matrices with known parts, and plain-loop arithmetic to check answers with.</summary>
internal sealed class Planted(int seed)
{
    public Random Random { get; } = new(seed);

    public static Matrix Build(int rows, int columns, Func<int, int, double> cell)
    {
        var matrix = new Matrix(rows, columns);
        for (var k = 0; k < matrix.Values.Length; k++)
            matrix.Values[k] = cell(k % rows, k / rows);
        return matrix;
    }

    public static Matrix Map(Matrix a, Func<double, double> change) => Build(a.Rows, a.Columns, (i, j) => change(a[i, j]));

    public static Matrix Sum(Matrix a, Matrix b, double scale = 1) => Build(a.Rows, a.Columns, (i, j) => a[i, j] + (scale * b[i, j]));

    public static Matrix Product(Matrix a, Matrix b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        for (var j = 0; j < b.Columns; j++)
        {
            var target = product.Column(j);
            for (var k = 0; k < a.Columns; k++)
            {
                var source = a.Column(k);
                var factor = b[k, j];
                for (var i = 0; i < target.Length; i++)
                    target[i] += factor * source[i];
            }
        }

        return product;
    }

    /// <summary>The Frobenius norm of the cells that are not NaN.</summary>
    public static double Length(Matrix a) => Math.Sqrt(a.Values.ToArray().Sum(value => double.IsNaN(value) ? 0 : value * value));

    public static double Error(Matrix found, Matrix right) => Length(Sum(found, right, -1)) / Length(right);

    public static double Nuclear(Matrix a) => Norm.Nuclear.Evaluate(a.Values, a.Rows);

    public static double AbsoluteSum(Matrix a) => a.Values.ToArray().Sum(value => double.IsNaN(value) ? 0 : Math.Abs(value));

    public static void AssertOrthonormal(Matrix columns, double tolerance = 1e-9)
    {
        var identity = Build(columns.Columns, columns.Columns, (i, j) => i == j ? 1 : 0);
        Assert.InRange(Length(Sum(Product(columns.Transpose(), columns), identity, -1)), 0, tolerance);
    }

    public double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - Random.NextDouble())) * Math.Cos(2 * Math.PI * Random.NextDouble());

    public double Uniform(double size) => size * ((2 * Random.NextDouble()) - 1);

    public Matrix Gaussian(int rows, int columns) => Build(rows, columns, (_, _) => Gaussian());

    public Matrix LowRank(int rows, int columns, int rank) => Product(Gaussian(rows, rank), Gaussian(rank, columns));

    public Matrix Outliers(int rows, int columns, double share = 0.05, double size = 1) =>
        Build(rows, columns, (_, _) => Random.NextDouble() < share ? Uniform(size) : 0);

    public Matrix WithGaps(Matrix a, double missingShare) => Map(a, value => Random.NextDouble() < missingShare ? double.NaN : value);

    /// <summary>A matrix with these singular values and random singular vectors.</summary>
    public Matrix WithSpectrum(int rows, int columns, double[] values)
    {
        var left = Orthonormal(rows, values.Length);
        return Product(Build(rows, values.Length, (i, k) => left[i, k] * values[k]), Orthonormal(columns, values.Length).Transpose());
    }

    private Matrix Orthonormal(int rows, int columns)
    {
        var vectors = Enumerable.Range(0, columns).Select(_ => Gaussian(rows, 1).Values.ToArray()).ToArray();
        for (var k = 0; k < columns; k++)
        {
            for (var earlier = 0; earlier < 2 * k; earlier++)
            {
                var other = vectors[earlier % k];
                var overlap = other.Zip(vectors[k], (a, b) => a * b).Sum();
                vectors[k] = [.. vectors[k].Zip(other, (a, b) => a - (overlap * b))];
            }

            var length = Math.Sqrt(vectors[k].Sum(value => value * value));
            vectors[k] = [.. vectors[k].Select(value => value / length)];
        }

        return Build(rows, columns, (i, k) => vectors[k][i]);
    }
}
