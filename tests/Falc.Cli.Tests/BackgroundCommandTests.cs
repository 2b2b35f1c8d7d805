using System.Diagnostics;
using Falc.Cli.Solving;
using Falc.IO;
using Falc.IO.Media;

namespace Falc.Cli.Tests;

public class BackgroundCommandTests : SolvingTest
{
    [Fact]
    public void AFolderGivesFoldersAndAReport()
    {
        Solve("background samples/clip --report --frames 2:");

        var frames = Frames(Shipped("samples/clip"));
        var masks = Frames(Path.Join(Results, "mask"));
        var activity = Table("activity.csv");
        AssertClose(Pictures.Wall(), Matrix.FromColumnMajor(Frames(Path.Join(Results, "background")).Column(7), 48, 64), 4);
        var wall = Pictures.Wall().Values.ToArray();
        var wrong = Enumerable.Range(0, wall.Length).Count(at => (Math.Abs(frames[at, 9] - wall[at]) > 15) != (masks[at, 7] == 255));
        Assert.InRange(wrong, 0, 12);
        Assert.Equal(["frame", "file", "moving"], activity[0]);
        Assert.Equal(["9", "frame-09.png"], activity[8][..2]);
        Assert.Equal(
            masks.Column(7).Count(255.0) / 3072.0, double.Parse(activity[8][2], System.Globalization.CultureInfo.InvariantCulture), 1e-7);
        Assert.Equal((28, 29), (Figure("frames"), activity.Length));
        Assert.Contains("With its mask in red", File.ReadAllText(Path.Join(Results, "report.html")));
    }

    [Theory]
    [InlineData("mp4", "--size 33x25")]
    [InlineData("avi", "--colour")]
    public void AVideosMaskLosesNothing(string extension, string options)
    {
        var video = Video(extension);
        Solve($"background {video} {options}");
        Assert.Empty(Directory.GetFiles(Results, "*.npy"));

        Solve($"background {video} {options} --matrices --force");
        var exact = MatrixFile.Read(Path.Join(Results, "mask.npy")).ToDense().Values.ToArray();
        Assert.Equal(exact.Select(flag => 255 * flag), Frames(Path.Join(Results, "mask.mkv")).Values.ToArray());
        Assert.Contains(1, exact);
        Assert.Equal(30, Frames(Path.Join(Results, "foreground." + extension)).Columns);
        Assert.Equal(["25", "1"], Table("activity.csv")[26][..2]);
    }

    [Theory]
    [InlineData("npy", true, "")]
    [InlineData("mat", true, "")]
    [InlineData("csv", false, "--frame-size 64x48")]
    public void AnArrayGivesArraysOfItsShape(string extension, bool hasFrames, string options)
    {
        var frames = new MatrixData(Frames(Shipped("samples/clip"))) { Frames = hasFrames ? new(48, 64) : null };
        MatrixFile.Write(PathOf("clip." + extension), frames);
        Solve($"background ~/clip.{extension} {options}");

        var (mask, background, foreground) = (Data("mask"), Values("background"), Values("foreground"));
        Assert.Equal((frames.Frames, 3072, 30), (mask.Frames, mask.Rows, mask.Columns));
        Assert.Equal([0, 1], mask.ToDense().Values.ToArray().Distinct().Order());
        for (var at = 0; at < background.Values.Length; at++)
            Assert.Equal(mask.Dense!.Values[at] * (frames.Dense!.Values[at] - background.Values[at]), foreground.Values[at], 1e-3);
    }

    [Fact]
    public void ADamagedClipLeavesEarlierResultsWhole()
    {
        var video = Video("avi");
        Solve($"background {video}");
        File.WriteAllBytes(PathOf("cut.avi"), File.ReadAllBytes(video)[..^1500]);

        AssertRefused("--allow-damage", Words("background ~/cut.avi --force"));
        Assert.Equal(30, Frames(Path.Join(Results, "mask.mkv")).Columns);
        Solve("background ~/cut.avi --force --allow-damage");
        Assert.Contains("cut short", Warnings());
    }

    [Fact]
    public void ATimeLimitKeepsTheFramesDone()
    {
        Solve($"background {Video("mp4")} --time-limit 0", ExitCode.Limit);
        Assert.Equal(("time-limit", Figure("frames")), (Status(), Frames(Path.Join(Results, "mask.mkv")).Columns));
    }

    [Fact]
    public void AShortWindowIsRefusedByName() => AssertRefused("--window", Words("background samples/clip --window 5"));

    [Fact]
    public void WhatHasNoFramesIsRefused()
    {
        AssertRefused("--frame-size", Words("background samples/exact/rooms.csv"));
        AssertRefused("not a grey or colour frame", Words("background samples/exact/rooms.csv --frame-size 7x7"));
        AssertRefused("one image", Words("background samples/scratched.png"));
    }

    [Theory]
    [InlineData(50, 200L, "[######------------------] 50 of 200 frames  2 a second  1:15 left")]
    [InlineData(1, 1L, "[########################] 1 of 1 frame  0 a second  0:00 left")]
    [InlineData(50, null, "50 frames  2 a second")]
    public void TheBarShowsFramesRateAndTimeLeft(long done, long? total, string line) =>
        Assert.Equal(line, FrameProgress.Describe(done, total, seconds: 25));

    private static Matrix Frames(string path) => Clip.Read(path, new FrameSelection(), copies: 1).Data;

    private string Video(string extension)
    {
        using var ffmpeg = Process.Start(
            "ffmpeg", ["-v", "error", "-i", Shipped("samples/clip/frame-%02d.png"), "-q:v", "2", PathOf("clip." + extension)]);
        ffmpeg.WaitForExit();
        return PathOf("clip." + extension);
    }
}
