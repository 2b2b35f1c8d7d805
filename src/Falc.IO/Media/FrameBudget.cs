using System.Globalization;

namespace Falc.IO.Media;

/// <summary>Refuses frames that will not fit in memory, and names the options that make them fit.</summary>
internal static class FrameBudget
{
    /// <summary>Checks that <paramref name="copies"/> matrices of <paramref name="count"/> frames can be held at once.</summary>
    public static void Require(FrameShape shape, int count, double copies)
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
    }

    private static string Advice(FrameShape shape, int count)
    {
        var advice = $"Scale down with --size (such as --size {Math.Clamp(shape.Width / 2, 1, 320)})";
        if (count > 1)
            advice += $", or take fewer frames with --frames (such as --frames 0:{Math.Min(count / 2, 300)}, or ::5 for every fifth)";
        return advice + (shape.Channels == 1 ? "." : ". --grey needs a third of the memory.");
    }
}
