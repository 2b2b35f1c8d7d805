namespace Falc.Tasks;

/// <summary>The range of the ratings, and the standard deviation of a prediction's error.</summary>
internal sealed record RatingScale(double Lowest, double Highest, double Noise);

internal sealed record AverageItem(double Rating, double[] Tastes);

/// <summary>What is known about the items: all that a new user needs. Each matrix has a column for each item.</summary>
/// <param name="Popularity">The share of users who chose each item; all alike where popularity predicts nothing.</param>
/// <param name="Choices">F, for which Fᵀ F times a user's column of zeros and ones is their affinity for each item.</param>
internal sealed record Catalogue(double[] Popularity, Matrix Choices)
{
    public int Count => Popularity.Length;

    /// <summary>Null when there are no ratings.</summary>
    public RatingScale? Scale { get; init; }

    /// <summary>The average user's rating of each item.</summary>
    public double[] MeanRatings { get; init; } = new double[Popularity.Length];

    /// <summary>What each of a user's standardized coefficients adds to each rating.</summary>
    public Matrix Tastes { get; init; } = new(0, Popularity.Length);

    /// <summary>The mean rating and the tastes that stand in for those of an unknown item.</summary>
    public AverageItem AverageItem => field ??= new(
        MeanRatings.Average(),
        Enumerable.Range(0, Tastes.Rows).Select(k => Enumerable.Range(0, Count).Average(item => Tastes[k, item])).ToArray());

    /// <summary>Reads what <see cref="ToTable"/> wrote.</summary>
    public static Catalogue FromTable(Matrix table, int tastes, RatingScale? scale)
    {
        Require.That(tastes >= 0 && tastes + 2 <= table.Columns, nameof(table), "The table of items does not go with its report.");
        Require.Finite(table.Values, nameof(table), table.Rows);
        Matrix Part(int first, int count) =>
            Matrix.FromColumnMajor(table.Values.Slice(first * table.Rows, count * table.Rows), table.Rows, count).Transpose();
        return new Catalogue(table.Column(0).ToArray(), Part(2 + tastes, table.Columns - 2 - tastes))
        {
            Scale = scale,
            MeanRatings = table.Column(1).ToArray(),
            Tastes = Part(2, tastes),
        };
    }

    /// <summary>A row for each item: its popularity, its mean rating, its tastes and its choice factors.</summary>
    public Matrix ToTable() => Matrix.Wrap(
        (double[])[.. Popularity, .. MeanRatings, .. Tastes.Transpose().Values, .. Choices.Transpose().Values],
        Count,
        2 + Tastes.Rows + Choices.Rows);
}
