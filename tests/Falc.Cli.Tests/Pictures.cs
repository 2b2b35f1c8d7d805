namespace Falc.Cli.Tests;

/// <summary>The planted answer of the sample pictures.</summary>
internal static class Pictures
{
    public static Matrix Wall()
    {
        var wall = new Matrix(48, 64);
        for (var x = 0; x < wall.Columns; x++)
        {
            for (var y = 0; y < wall.Rows; y++)
                wall[y, x] = 110 + y + (x % 16 is >= 4 and < 12 && y % 16 is >= 4 and < 11 ? 70 : 0);
        }

        return wall;
    }
}
