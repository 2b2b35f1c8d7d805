namespace Falc.Cli.Report;

/// <summary>Places values between 0 and 1 along one side of a plot, and chooses round ticks.</summary>
internal sealed class Axis
{
    private const int Intervals = 5;
    private readonly Func<double, double> _place;

    private Axis(Func<double, double> place, IEnumerable<(double Position, string Label)> ticks)
    {
        _place = place;
        Ticks = [.. ticks];
    }

    public IReadOnlyList<(double Position, string Label)> Ticks { get; }

    /// <summary>An axis for counts, with a little room at both ends.</summary>
    public static Axis Counts(long first, long last)
    {
        var room = Math.Max(0.5, 0.015 * (last - first));
        var step = (long)Math.Max(1, RoundStep((double)(last - first) / Intervals));
        var start = step == 1 || first == 0 ? first : step;
        var ticks = Enumerable.Range(0, Intervals + 1).Select(i => start + (i * step)).Where(tick => tick <= last);
        return new(Place, (start == first ? ticks : ticks.Prepend(first)).Select(tick => (Place(tick), Markup.Count(tick))));

        double Place(double value) => (value - first + room) / (last - first + (2 * room));
    }

    /// <summary>An axis for a stretch of rows, with a few of their labels.</summary>
    public static Axis Rows(int first, int last, IReadOnlyList<string> labels)
    {
        var plain = Counts(first, last);
        var rows = Enumerable.Range(0, 3).Select(k => first + (int)((last - first) * (0.15 + (0.35 * k)))).Distinct();
        return new(plain._place, rows.Select(row => (plain._place(row), Markup.Escape(labels[row]))));
    }

    /// <summary>An axis that covers two finite values and ends on ticks.</summary>
    public static Axis Linear(double low, double high)
    {
        // In units of a power of ten near the values, nothing below can overflow or underflow.
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        var unit = size == 0 ? 1 : Math.Pow(10, Math.Max(-307, Math.Floor(Math.Log10(size))));
        (low, high) = (low / unit, high / unit);
        if (high - low < 1e-12)
            (low, high) = (low - 1, high + 1);
        var step = RoundStep((high - low) / Intervals);
        var first = Math.Floor(low / step);
        var count = (int)(Math.Ceiling(high / step) - first);
        var digits = Markup.DigitsFor(size / unit, step);
        return new(
            value => ((value / unit / step) - first) / count,
            Enumerable.Range(0, count + 1).Select(i => ((double)i / count, Markup.Number((first + i) * step * unit, digits))));
    }

    /// <summary>An axis of whole decades that covers two positive, finite values.</summary>
    public static Axis Logarithmic(double low, double high)
    {
        var first = (int)Math.Floor(Math.Log10(low));
        var decades = Math.Max(1, (int)Math.Ceiling(Math.Log10(high)) - first);
        var step = (decades + Intervals) / (Intervals + 1);
        var ticks = Enumerable.Range(first, decades + 1).Where(power => power % step == 0);
        return new(
            value => (Math.Log10(value) - first) / decades,
            ticks.Select(power => ((double)(power - first) / decades, power is >= -1 and <= 4
                ? Markup.Number(Math.Pow(10, power))
                : $"1e{power}".Replace('-', '−'))));
    }

    /// <summary>Where a value lies. Values past an end, such as zero on a logarithmic axis, lie on that end.</summary>
    public double Place(double value) => _place(value) is > 0 and var position ? Math.Min(position, 1) : 0;

    private static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    }
}
