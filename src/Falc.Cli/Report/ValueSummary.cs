namespace Falc.Cli.Report;

/// <summary>The range of the finite values in a matrix (0 to 0 when there are none), and counts of its cells.</summary>
internal readonly record struct ValueSummary(double Low, double High, int Count, int Nonzero, int Missing)
{
    public double Magnitude => Math.Max(Math.Abs(Low), Math.Abs(High));

    public static ValueSummary Of(ReadOnlySpan<double> values)
    {
        var low = double.PositiveInfinity;
        var high = double.NegativeInfinity;
        var nonzero = 0;
        var missing = 0;
        foreach (var value in values)
        {
            if (double.IsNaN(value))
                missing++;
            else if (value != 0)
                nonzero++;
            if (double.IsFinite(value))
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }

        return low <= high ? new(low, high, values.Length, nonzero, missing) : new(0, 0, values.Length, nonzero, missing);
    }
}
