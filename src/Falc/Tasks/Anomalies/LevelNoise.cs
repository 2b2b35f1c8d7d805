using Falc.Models;

namespace Falc.Tasks;

/// <summary>Evens out scores whose noise grows or falls with the expected value, as that of counts and prices does.</summary>
internal static class LevelNoise
{
    private const int CellsInBand = 80;
    private const int MostBands = 12;

    /// <summary>Bands of this size differ by up to about 1.4 by chance. Only a trend beyond that is taken out.</summary>
    private const double Unevenness = 1.7;

    /// <summary>No band counts as quieter than this share of the column, as one that holds a single repeated value would.</summary>
    private const double Quietest = 0.5;

    /// <summary>Three quarters of normal scores are smaller in size than this.</summary>
    private const double NormalUpperQuartile = 1.15;

    /// <summary>
    /// Sorts a column into bands by expected value, and divides each score by the noise at its level. Levels that differ by less
    /// than the column's noise are one level.
    /// </summary>
    public static void EvenOut(ReadOnlySpan<double> expected, double noise, Span<double> scores)
    {
        var cells = new List<(double Level, double Score)>();
        for (var row = 0; row < scores.Length; row++)
        {
            if (!double.IsNaN(scores[row]))
                cells.Add((expected[row], scores[row]));
        }

        var count = Math.Min(MostBands, cells.Count / CellsInBand);
        if (count < 3)
            return;
        var bands = cells.OrderBy(cell => cell.Level).Chunk(((cells.Count - 1) / count) + 1).ToArray();
        var levels = Array.ConvertAll(bands, band => band[band.Length / 2].Level);
        var noises = Array.ConvertAll(bands, band => Math.Max(
            Quietest, RobustStatistics.SizeAbove(Array.ConvertAll(band, cell => cell.Score), share: 0.75) / NormalUpperQuartile));
        if (Math.Max(noises[0], noises[^1]) < Unevenness * Math.Min(noises[0], noises[^1]) || !(levels[^1] - levels[0] > noise))
            return;

        // Past the noisy end, the noise goes on growing as it did across the bands.
        var slope = (noises[^1] - noises[0]) / (levels[^1] - levels[0]);
        for (var row = 0; row < scores.Length; row++)
        {
            var level = expected[row];
            var above = Array.FindIndex(levels, knot => knot > level);
            scores[row] /= above > 0
                ? double.Lerp(noises[above - 1], noises[above], (level - levels[above - 1]) / (levels[above] - levels[above - 1]))
                : above == 0 ? noises[0] + Math.Max(0, slope * (level - levels[0]))
                : noises[^1] + Math.Max(0, slope * (level - levels[^1]));
        }
    }
}
