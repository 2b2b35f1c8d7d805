using System.Globalization;

namespace Falc;

/// <summary>Refuses work that cannot fit in memory before any of it is allocated.</summary>
internal static class MemoryBudget
{
    private const double AlwaysFits = 2e6;

    /// <summary>A need below this may use a part of the quarter of a container that the runtime holds back.</summary>
    private const double Modest = 64e6;

    /// <summary>The processes of this job that divide the machine's memory among them.</summary>
    public static int Sharers { get; set; } = 1;

    /// <summary>The bytes that the machine or its container has left for this process.</summary>
    public static double Available => LeftOf(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>Throws, with the estimate, when <paramref name="bytes"/> is more than the machine or its container has left.</summary>
    public static void Require(double bytes, string what)
    {
        if (bytes < AlwaysFits)
            return;
        var limits = GC.GetGCMemoryInfo();
        var available = LeftOf(Math.Max(limits.TotalAvailableMemoryBytes, bytes < Modest ? limits.HighMemoryLoadThresholdBytes : 0));
        if (bytes > available)
            throw new InsufficientMemoryException($"{what} needs about {Describe(bytes)} of memory, and {Describe(available)} is at hand.");
    }

    /// <summary>The same for copies of an array of doubles, which must also be short enough to index.</summary>
    public static void RequireCells(long cells, double copies, string what)
    {
        Require(8 * copies * cells, what);
        if (cells > Array.MaxLength)
            throw new InsufficientMemoryException($"{what} needs an array of {cells} values, and the limit is {Array.MaxLength}.");
    }

    public static string Describe(double bytes) => bytes < 1e9
        ? string.Create(CultureInfo.InvariantCulture, $"{Math.Max(bytes, 0) / 1e6:F0} MB")
        : string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e9:N1} GB");

    private static double LeftOf(double limit) => (limit / Sharers) - Environment.WorkingSet;
}
