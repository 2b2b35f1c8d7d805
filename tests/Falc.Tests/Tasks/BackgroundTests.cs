using Falc.Tasks;

namespace Falc.Tests.Tasks;

public class BackgroundTests
{
    private const int Height = 37;
    private const int Width = 50;
    private const int Side = 9;

    public static TheoryData<string> Changes => ["steady", "dusk", "flicker", "lamp", "cut", "early cut", "hidden"];

    [Theory]
    [MemberData(nameof(Changes))]
    public void FindsTheMovingSquare(string change)
    {
        var (measure, result) = Score(500, 1, (t, x, y, _) => change switch
        {
            "dusk" => 255 * Math.Pow(Wall(x, y) / 255, 1 + (t / 500.0)),
            "flicker" => Wall(x, y) * (0.8 + (0.2 * Math.Sin(t / 7.0) * x / Width)),
            "lamp" => Wall(x, y) + (t > 250 && x < 12 ? 50 : 0),
            "cut" => t < 250 ? Wall(x, y) : Wall(y, x),
            "early cut" => t < 60 ? Wall(x, y) : Wall(y, x),
            _ => Wall(x, y),
        }, (t, x) => change == "hidden" && t is >= 300 and < 308 && x < 35);

        Assert.InRange(measure, 0.93, 1);
        Assert.Equal((SolverStatus.Optimal, 500), (result.Status, result.Frames));
        Assert.Equal(change is "lamp" or "cut" or "early cut" ? 1 : 0, result.Restarts);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e12, 0.05)]
    public void FloatsMayHaveAnyUnitAndGaps(double unit, double missingShare)
    {
        var random = new Random(2);
        var (measure, result) = Score(
            100, 1, (_, x, y, _) => Wall(x, y), null, value => random.NextDouble() < missingShare ? float.NaN : (float)(unit * value));

        Assert.InRange(measure, 0.9, 1);
        Assert.InRange(result.Noise / unit, 0.5, 2);
    }

    [Theory]
    [InlineData(0, 145, Width)]
    [InlineData(0, 160, Width)]
    [InlineData(40, 400, Width)]
    [InlineData(200, 560, Width)]
    [InlineData(0, 160, Width / 2)]
    public void TheFramesAfterALongGapAreMarked(int start, int end, int columns)
    {
        const int After = 90;
        var next = 0;
        double hits = 0, total = 0;
        using var task = new BackgroundSubtraction(Height, Width, 1, Count);
        var noise = new Falc.Solver.SeededRandom(1);
        var frame = new float[Height * Width];
        for (var t = 0; t < end + After; t++)
        {
            for (var at = 0; at < frame.Length; at++)
            {
                var (y, x) = Math.DivRem(at, Width);
                var isMissing = t >= start && t < end && x < columns;
                frame[at] = isMissing ? float.NaN : (float)(Wall(x, y) + (1.5 * noise.Gaussian()) + (IsSquare(t, x, y) ? 70 : 0));
            }

            task.Push(frame);
        }

        var result = task.Finish();
        Assert.Equal(end + After, next);
        Assert.InRange(2 * hits / total, 0.9, 1);
        if (columns == Width)
            Assert.Contains($"in {end - start} of the {end + After} frames", Assert.Single(result.Warnings));

        void Count(FrameSplit split)
        {
            Assert.Equal(next++, split.Index);
            for (var at = 0; at < split.Mask.Length && split.Index >= end; at++)
            {
                var moves = IsSquare(split.Index, at % Width, at / Width);
                hits += moves && split.Mask[at] > 0 ? 1 : 0;
                total += (moves ? 1 : 0) + (split.Mask[at] / 255);
            }
        }
    }

    [Theory]
    [InlineData(1, double.NaN, "every frame is missing")]
    [InlineData(1, 1e9, "single precision")]
    [InlineData(1, -1e14, "single precision")]
    [InlineData(1, 1e5, null)]
    [InlineData(0, 0, null)]
    [InlineData(0, 100, null)]
    public void AWarningNamesTheTrueCause(double gain, double offset, string? cause)
    {
        var warnings = Score(100, 1, (_, x, y, _) => Wall(x, y), null, value => (float)((gain * value) + offset)).Result.Warnings;
        if (cause is null)
            Assert.Empty(warnings);
        else
            Assert.Contains(cause, Assert.Single(warnings));
    }

    [Theory]
    [InlineData(1, "1 frame is too few")]
    [InlineData(200, "1×1 are too small")]
    public void OnePixelIsNoMovingCamera(int frames, string cause)
    {
        using var task = new BackgroundSubtraction(1, 1, 1, _ => { });
        var random = new Random(1);
        for (var t = 0; t < frames; t++)
            task.Push([100 * random.NextSingle()]);
        Assert.Contains(cause, Assert.Single(task.Finish().Warnings));
    }

    [Fact]
    public void ColourFindsWhatOneChannelShows() =>
        Assert.InRange(Score(100, 3, (_, x, y, channel) => Wall(x + channel, y)).Measure, 0.93, 1);

    [Fact]
    public void AnEmptyStageNeedsNoContrast() => Assert.InRange(Score(60, 1, (_, _, _, _) => -1000).Measure, 0.93, 1);

    [Fact]
    public void FramesComeBackAtOnceAfterTheFirstFitAndAddUp()
    {
        var frame = new byte[Height * Width];
        var done = 0;
        using var task = new BackgroundSubtraction(Height, Width, 1, Check, new() { Window = 40 });
        for (var t = 0; t < 60; t++)
        {
            for (var at = 0; at < frame.Length; at++)
                frame[at] = (byte)(IsSquare(t, at % Width, at / Width) ? 250 : Wall(at % Width, at / Width));
            task.Push(frame);
            Assert.Equal(t < 19 ? 0 : t + 1, done);
        }

        void Check(FrameSplit split)
        {
            Assert.Equal(done++, split.Index);
            Assert.Equal(split.Mask.Count((byte)255) / (double)split.Mask.Length, split.MovingShare);
            for (var at = 0; at < split.Mask.Length; at++)
            {
                Assert.InRange(split.Background[at] - (byte)Wall(at % Width, at / Width), -1, 1);
                Assert.Equal(split.Mask[at] == 0 ? 0 : split.Frame[at] - split.Background[at], split.Foreground[at]);
            }
        }
    }

    [Fact]
    public void SensitivityFindsFainterThings()
    {
        double Measure(double sensitivity) =>
            Score(100, 1, (_, x, y, _) => Wall(x, y), options: new() { Sensitivity = sensitivity }, contrast: 3).Measure;
        Assert.InRange(Measure(1), 0, 0.4);
        Assert.InRange(Measure(2), 0.6, 1);
    }

    [Fact]
    public void UselessMasksAreWarnedOf()
    {
        Assert.Contains("too few", Assert.Single(Score(3, 1, (_, x, y, _) => Wall(x, y)).Result.Warnings));
        var panned = Score(200, 1, (t, x, y, _) => 100 + (50 * Math.Sin((0.1 * x) + (0.3 * y) + (0.0007 * (y + 5) * t * t))));
        Assert.Contains("camera moves", Assert.Single(panned.Result.Warnings));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 70)]
    [InlineData(33, 4)]
    public void TheMaskIsTheMajorityOfEachNeighbourhood(int height, int width)
    {
        var random = new Random(3);
        float[] squares = [.. Enumerable.Range(0, height * width).Select(_ => 2 * random.NextSingle())];
        var maker = new MaskMaker(height, width, 1);
        maker.Mark(squares, 1);
        for (var at = 0; at < squares.Length; at++)
        {
            var votes = Enumerable.Range(0, 9).Count(k =>
                squares[(Math.Clamp((at / width) + (k / 3) - 1, 0, height - 1) * width) + Math.Clamp(
                    (at % width) + (k % 3) - 1, 0, width - 1)] > 1);
            Assert.Equal(votes > 4 ? 255 : 0, maker.Mask[at]);
        }
    }

    [Fact]
    public void BadFramesAreNamedAndLoseNothing()
    {
        using var task = new BackgroundSubtraction(1, 2, 1, _ => { });
        task.Push([1f, 2]);
        Assert.Contains("2 are needed", Assert.Throws<ArgumentException>(() => task.Push(new byte[3])).Message);
        Assert.Contains(
            "Frame 1 is infinite at index 1", Assert.Throws<ArgumentException>(() => task.Push([1, float.PositiveInfinity])).Message);
        Assert.Equal(1, task.Finish().Frames);
        Assert.Throws<InvalidOperationException>(() => task.Push([1f, 2]));
        Assert.Throws<ArgumentException>(() => new BackgroundSubtraction(1, 2, 1, _ => { }, new() { Window = 5 }));
    }

    private static double Wall(int x, int y) =>
        100 + (35 * Math.Sin((0.9 * x) + (0.013 * x * x))) + (25 * Math.Cos(0.4 * y * (1 + (x % 3))));

    private static bool IsSquare(long t, int x, int y) =>
        x - (3 * t % (Width - Side)) is >= 0 and < Side && y - (t / 2 % (Height - Side)) is >= 0 and < Side;

    /// <summary>The F-measure of the masks, for a square that differs from the wall in the last channel.</summary>
    private static (double Measure, BackgroundResult Result) Score(
        int frames,
        int channels,
        Func<int, int, int, int, double> wall,
        Func<long, int, bool>? isCovered = null,
        Func<double, float>? asFloat = null,
        BackgroundOptions? options = null,
        double contrast = 70)
    {
        double hits = 0, total = 0;
        bool Moves(long t, int x, int y) => IsSquare(t, x, y) || isCovered?.Invoke(t, x) == true;
        using var task = new BackgroundSubtraction(Height, Width, channels, Count, options);
        var noise = new Falc.Solver.SeededRandom(1);
        var frame = new double[Height * Width * channels];
        for (var t = 0; t < frames; t++)
        {
            for (var at = 0; at < frame.Length; at++)
            {
                var (y, x) = Math.DivRem(at / channels, Width);
                var value = Math.Max(0, wall(t, x, y, at % channels) + (1.5 * noise.Gaussian()));
                frame[at] = isCovered?.Invoke(t, x) == true ? 5 : value + (Moves(t, x, y) && at % channels == channels - 1 ? contrast : 0);
            }

            if (asFloat is null)
                task.Push(Array.ConvertAll(frame, value => byte.CreateSaturating(value + 0.5)));
            else
                task.Push(Array.ConvertAll(frame, value => asFloat(value)));
        }

        var result = task.Finish();
        return (2 * hits / total, result);

        void Count(FrameSplit split)
        {
            for (var at = 0; at < split.Mask.Length; at++)
            {
                var moves = Moves(split.Index, at % Width, at / Width);
                hits += moves && split.Mask[at] > 0 ? 1 : 0;
                total += (moves ? 1 : 0) + (split.Mask[at] / 255);
            }
        }
    }
}
