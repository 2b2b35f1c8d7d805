using System.Globalization;

namespace Falc.IO.Media;

/// <summary>Refuses frames that will not fit in memory, and names the options that make them fit.</summary>
internal static class FrameBudget
{
    private const double Much = 1e9;

    /// <summary>Checks that so many matrices of so many frames can be held at once, and announces it if that is much.</summary>
    public static void Require(FrameShape shape, int count, double copies, Action<string>? announce = null)
    {
        var cells = (double)shape.Length * count;
        var bytes = cells * sizeof(double) * copies;
        var what = $"Working on {count} {(shape.Channels == 1 ? "grey" : "colour")} frame{(count == 1 ? "" : "s")} of {shape.Size}";
        try
        {
            MemoryBudget.Require(bytes, what);
        }
        catch (InsufficientMemoryException refusal)
        {
            throw new InsufficientMemoryException($"{refusal.Message} {Advice(shape, count)}");
        }

        if (cells > Array.MaxLength)
        {
            throw new InsufficientMemoryException(string.Create(
                CultureInfo.InvariantCulture,
                $"{what} needs a matrix of {cells:N0} cells, and the limit is {Array.MaxLength:N0}. {Advice(shape, count)}"));
        }

        if (bytes > Much)
            announce?.Invoke($"{what} takes about {MemoryBudget.Describe(bytes)} of memory. {Advice(shape, count)}");
    }

    private static string Advice(FrameShape shape, int count)
    {
        var advice = $"Scale down with --size (such as --size {Math.Clamp(shape.Width / 2, 1, 320)})";
        if (count > 1)
            advice += $", or take fewer frames with --frames (such as --frames 0:{Math.Min(count / 2, 300)}, or ::5 for every fifth)";
        advice += shape.Channels == 1 ? "." : ". --grey needs a third of the memory.";
        return count > 1 ? $"{advice} 'falc background' splits a clip of any length in little memory." : advice;
    }
}
