namespace Falc.Tasks;

/// <summary>Puts copies of a table side by side, each shifted down by a lag: a block Hankel matrix.</summary>
internal static class Lags
{
    /// <summary>Block k of row t is the table's row t − lags[k], or missing where there is no such row.</summary>
    public static Matrix Embed(Matrix table, int[] lags)
    {
        var embedded = Matrix.Uninitialized(table.Rows, table.Columns * lags.Length);
        embedded.Values.Fill(double.NaN);
        for (var column = 0; column < embedded.Columns; column++)
        {
            var lag = lags[column / table.Columns];
            if (Math.Abs(lag) < table.Rows)
                table.Column(column % table.Columns)[Range(table.Rows, -lag)].CopyTo(embedded.Column(column)[Range(table.Rows, lag)]);
        }

        return embedded;
    }

    /// <summary>The mean of each cell's copies.</summary>
    public static Matrix Average(Matrix embedded, int[] lags)
    {
        var table = new Matrix(embedded.Rows, embedded.Columns / lags.Length);
        for (var column = 0; column < table.Columns; column++)
        {
            var means = table.Column(column);
            var copies = new int[table.Rows];
            for (var k = 0; k < lags.Length; k++)
            {
                var copy = embedded.Column((k * table.Columns) + column);
                for (int row = Math.Max(0, -lags[k]), end = Math.Min(table.Rows, table.Rows - lags[k]); row < end; row++)
                    means[row] += (copy[row + lags[k]] - means[row]) / ++copies[row];
            }
        }

        return table;
    }

    private static Range Range(int rows, int shift) => shift >= 0 ? shift..rows : ..(rows + shift);
}
