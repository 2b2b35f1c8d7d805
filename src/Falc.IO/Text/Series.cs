namespace Falc.IO.Text;

/// <summary>The patterns that set an axis or a list of IDs apart from measurements. A gap, as NaN, fits none of them.</summary>
internal sealed class Series(double[] values)
{
    /// <summary>Steps that were rounded for print differ by this share.</summary>
    private const double Rounding = 0.02;

    /// <summary>A clock may start again now and then, as at midnight or with the next experiment.</summary>
    private const double MostlyShare = 0.8;

    /// <summary>Seconds since 1970, from 1995 to 2065.</summary>
    private const double FirstEpoch = 8e8;
    private const double LastEpoch = 3e9;

    public int Count => values.Length;

    public bool IsWhole => values.All(double.IsInteger);

    public bool IsDistinct => values.Distinct().Count() == Count;

    public bool Rises => Steps.All(step => step > 0);

    public bool IsStrict => Rises || Steps.All(step => step < 0);

    public bool IsSorted => Steps.All(step => step >= 0) || Steps.All(step => step <= 0);

    public bool MostlyRises => values.All(double.IsFinite) && Steps.Count(step => step >= 0) >= MostlyShare * (Count - 1);

    /// <summary>Whether it rises, and then starts again at its first value, at least once.</summary>
    public bool Cycles =>
        Count > 3 && values[1] > values[0] && Enumerable.Range(1, Count - 1).All(k => values[k] > values[k - 1] || values[k] == values[0]);

    public bool IsEven =>
        Count > 2 && (values[^1] - values[0]) / (Count - 1) is not 0 and var mean
            && Steps.All(step => Math.Abs((step / mean) - 1) <= Rounding);

    public bool AreYears => IsWhole && values.All(value => value is >= 1800 and <= 2200);

    /// <summary>Unix times in seconds or finer, or dates such as 20240131 and 202401.</summary>
    public bool AreMoments => values.Any(value => value != values[0])
        && (Enumerable.Range(0, 4).Any(k => values.All(value => value / Math.Pow(1000, k) is >= FirstEpoch and <= LastEpoch))
            || values.All(
                value => IsMonth(value) || (double.IsInteger(value) && value % 100 is >= 1 and <= 31 && IsMonth(Math.Floor(value / 100)))));

    private IEnumerable<double> Steps => values.Zip(values.Skip(1), (before, after) => after - before);

    public static Series Of(IEnumerable<SampleCell> cells) => new([.. cells.Select(cell => cell.IsNumber ? cell.Value : double.NaN)]);

    /// <summary>Whether these are the outer level of an index, within each value of which the other series counts up.</summary>
    public bool Groups(Series inner)
    {
        var steps = Steps.Zip(inner.Steps, (outer, within) => (Outer: outer, Within: within)).ToList();
        var repeats = steps.FindAll(step => step.Outer == 0);
        return IsWhole && inner.IsWhole && steps.TrueForAll(step => step.Outer >= 0) && 2 * repeats.Count >= steps.Count
            && repeats.TrueForAll(step => step.Within == 1) && steps.Exists(step => step is { Outer: > 0, Within: < 0 });
    }

    private static bool IsMonth(double value) =>
        double.IsInteger(value) && value is > 1900_00 and < 2100_00 && value % 100 is >= 1 and <= 12;
}
