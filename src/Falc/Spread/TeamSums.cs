using Falc.Interop;

namespace Falc.Spread;

/// <summary>Figures of a vector of which each rank holds a part.</summary>
internal static class TeamSums
{
    public static double Dot(this Team team, ReadOnlySpan<double> x, ReadOnlySpan<double> y) => team.Sum(Vectors.Dot(x, y));

    public static double Largest(this Team team, ReadOnlySpan<double> x) => team.Max(Vectors.Largest(x));

    public static double Norm(this Team team, ReadOnlySpan<double> x) =>
        team.IsSpread ? team.Agree(Vectors.Norm(team.Each(Vectors.Norm(x)))) : Vectors.Norm(x);

    public static Tally Join(this Team team, Tally own) => team.SumFields(own) with { Largest = team.Max(own.Largest) };

    /// <summary>Every rank's value.</summary>
    public static double[] Each(this Team team, double value)
    {
        var values = new double[team.Size];
        values[team.Rank] = value;
        team.Sum(values);
        return values;
    }

    /// <summary>Where this rank's part of a list begins, and the length of the whole.</summary>
    public static (long First, long Total) Place(this Team team, long count)
    {
        var counts = team.Each(count);
        return ((long)counts[..team.Rank].Sum(), (long)counts.Sum());
    }

    /// <summary>The ranks' lists, one after another.</summary>
    public static double[] Concatenate(this Team team, ReadOnlySpan<double> own)
    {
        var (first, total) = team.Place(own.Length);
        var all = new double[total];
        own.CopyTo(all.AsSpan((int)first));
        team.Sum(all);
        return all;
    }

    /// <summary>Refuses settings that differ between the ranks.</summary>
    public static void RequireSame(this Team team, string name, string what, params ReadOnlySpan<double> own)
    {
        if (!team.IsSpread)
            return;
        var first = own.ToArray();
        team.Agree(first);
        Require.That(own.SequenceEqual(first), name, $"The {what} must be the same on every rank.");
    }
}
