using Falc.IO;
using Falc.IO.Media;
using static Falc.Cli.Report.Markup;

namespace Falc.Cli.Report;

/// <summary>Turns values into colours, and draws its own legend.</summary>
internal sealed class ColourScale
{
    private const int MissingColour = 0x9A9AA2;
    private const int LegendSteps = 129;
    private const int SampleSize = 20_000;

    // From night blue through teal to sand, lighter at every stop.
    private static readonly int[] Ramp = [0x161A45, 0x24407F, 0x1F6B9A, 0x2196A0, 0x58BC9B, 0xAEDB9C, 0xFBF3BC];
    private static readonly int[] BlueToRed = [0x17418F, 0x3F7FD0, 0xA5C6EC, 0xF6F7F9, 0xF6B99C, 0xE2623B, 0xA11D1D];

    private readonly double _low;
    private readonly double _high;
    private readonly bool _clipsLow;
    private readonly bool _clipsHigh;

    private ColourScale(double low, double high, bool diverges, bool clipsLow = false, bool clipsHigh = false)
    {
        _low = low;
        _high = high;
        Diverges = diverges;
        _clipsLow = clipsLow;
        _clipsHigh = clipsHigh;
    }

    public bool Diverges { get; }

    private string Style => Diverges ? "cells diverging" : "cells";

    public static ColourScale AroundZero(double magnitude) => new(-magnitude, magnitude, diverges: true);

    /// <summary>A scale for the bulk of the values, so that a few wild ones do not wash out the rest.</summary>
    public static ColourScale Covering(IReadOnlyList<Matrix> matrices)
    {
        var summaries = matrices.Select(matrix => ValueSummary.Of(matrix.Values))
            .Where(summary => summary.Missing < summary.Count).ToArray();
        if (summaries.Length == 0)
            return new(0, 0, diverges: false);
        var (low, high) = (summaries.Min(summary => summary.Low), summaries.Max(summary => summary.High));
        var sample = matrices.SelectMany(Sample).Where(double.IsFinite).Order().DefaultIfEmpty().ToArray();
        var bulkLow = sample[sample.Length / 50];
        var bulkHigh = sample[^(1 + (sample.Length / 50))];
        var margin = (bulkHigh / 4) - (bulkLow / 4);
        if (margin == 0)
            return new(low, high, diverges: false);
        var (from, to) = (Math.Max(low, bulkLow - margin), Math.Min(high, bulkHigh + margin));
        return new(from, to, diverges: false, clipsLow: low < from, clipsHigh: high > to);
    }

    /// <summary>Where a value lies from 0 to 1 between two others, without overflow. One half when they are equal.</summary>
    public static double Fraction(double value, double low, double high) =>
        (high / 2) - (low / 2) is > 0 and var span ? Math.Clamp(((value / 2) - (low / 2)) / span, 0, 1) : 0.5;

    /// <summary>An image with one pixel a cell.</summary>
    public string Image(Matrix cells, string description) => Image(cells, description, value => Fraction(value, _low, _high));

    public string Legend(bool showMissing)
    {
        var steps = Matrix.FromColumnMajor([.. Enumerable.Range(0, LegendSteps).Select(i => i / (LegendSteps - 1.0))], 1, LegendSteps);
        var digits = DigitsFor(Math.Max(Math.Abs(_low), Math.Abs(_high)), _high - _low);
        var labels = _low == _high
            ? $"<span>All values are {Number(_low)}</span>"
            : $"<span>{(_clipsLow ? "≤ " : "")}{Number(_low, digits)}</span><span>{Number((_low / 2) + (_high / 2), digits)}</span>" +
                $"<span>{(_clipsHigh ? "≥ " : "")}{Number(_high, digits)}</span>";
        var bar = Image(steps, "Colour scale", position => _low == _high ? 0.5 : position);
        var missing = showMissing
            ? $"<span class=\"swatch\"><i class=\"{Style}\" style=\"background:#{MissingColour:x6}\"></i>missing</span>"
            : "";
        return $"<div class=\"legend\"><div>{bar}<div class=\"ends\">{labels}</div></div>{missing}</div>";
    }

    private static IEnumerable<double> Sample(Matrix matrix)
    {
        // A fixed stride could land in the same row of every column.
        var random = new Random(1);
        var length = matrix.Values.Length;
        return Enumerable.Range(0, Math.Min(length, SampleSize)).Select(i => matrix.Values[length <= SampleSize ? i : random.Next(length)]);
    }

    private string Image(Matrix cells, string description, Func<double, double> place)
    {
        var shape = new FrameShape(cells.Rows, cells.Columns, 3);
        var frame = new double[shape.Length];
        for (var i = 0; i < frame.Length; i++)
        {
            var value = cells.Values[i % shape.Pixels];
            var shift = 16 - (8 * (i / shape.Pixels));
            frame[i] = double.IsNaN(value) ? (byte)(MissingColour >> shift) : Channel(place(value), shift);
        }

        return $"<img class=\"{Style}\" alt=\"{Escape(description)}\" src=\"{PngUri(frame, shape)}\">";
    }

    private double Channel(double position, int shift)
    {
        // The square root keeps small outliers visible beside large ones.
        if (Diverges)
            position = 0.5 + Math.CopySign(Math.Sqrt(Math.Abs((2 * position) - 1)) / 2, position - 0.5);
        var stops = Diverges ? BlueToRed : Ramp;
        var scaled = position * (stops.Length - 1);
        var below = Math.Min((int)scaled, stops.Length - 2);
        return double.Lerp((byte)(stops[below] >> shift), (byte)(stops[below + 1] >> shift), scaled - below);
    }
}
