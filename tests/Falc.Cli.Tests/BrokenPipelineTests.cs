using System.Diagnostics;
using Falc.IO.Media;

namespace Falc.Cli.Tests;

/// <summary>What <c>falc background</c> does when standard input, the decoder or an encoder lets it down.</summary>
public class BrokenPipelineTests : ProcessTest
{
    private const int FrameBytes = 64 * 48;
    private const string WithFake = "PATH=$PWD/fake:$PATH exec $FALC";

    [LinuxFact]
    public async Task AnUnreadableStandardInputIsNamed()
    {
        await AssertEnds(Start("background -", "exec $FALC <&-"), ExitCode.BadInput, "nothing is piped");
        await AssertEnds(Start("background -", "exec $FALC 0>written"), ExitCode.BadInput, "not open for reading");
    }

    [LinuxFact]
    public async Task APipedMp4IsSaidToNeedSeeking()
    {
        MakeVideo("clip.mp4", "testsrc=size=320x240,noise=alls=60:allf=t");
        await AssertEnds(Start("background -", "cat clip.mp4 | $FALC"), ExitCode.BadInput, "needs seeking");
    }

    [LinuxFact]
    public async Task ATimeLimitEndsAStreamThatNeverStarts() =>
        await AssertEnds(Start("background - --time-limit 0.2"), ExitCode.Limit, "no frame within --time-limit");

    [LinuxFact]
    public async Task ATimeLimitEndsAStreamThatFallsSilent()
    {
        var falc = Start("background - --time-limit 3");
        byte[] frame = [.. "FRAME\n"u8, .. new byte[FrameBytes]];
        byte[] stream = [.. "YUV4MPEG2 W64 H48 F25:1 Cmono\n"u8, .. frame, .. frame, .. frame[..100]];
        await falc.StandardInput.BaseStream.WriteAsync(stream);
        await falc.StandardInput.BaseStream.FlushAsync();

        await AssertEnds(falc, ExitCode.Limit, "");
        Assert.Equal(("time-limit", Figure("frames")), (Status(), MaskFrames()));
        Assert.DoesNotContain("damaged", Warnings());
    }

    [LinuxFact]
    public async Task AKilledDecoderIsDamage()
    {
        Fake("*pipe:1", $"head -c {20 * FrameBytes} /dev/zero; kill -KILL $$");
        await AssertEnds(Start("background ~/clip.avi", WithFake), ExitCode.BadInput, "signal 9 kills it. Add --allow-damage");
        await AssertEnds(Start("background ~/clip.avi --allow-damage", WithFake), ExitCode.Success, "broke off after 20 frames");
        Assert.Equal(20, MaskFrames());
    }

    [LinuxFact]
    public async Task AnEncoderThatWritesNothingIsAnError()
    {
        Fake("*mask.mkv", "cat >/dev/null; exit 0");
        await AssertEnds(Start("background ~/clip.avi", WithFake), ExitCode.BadInput, "mask.mkv could not be written");
        Assert.False(Directory.Exists(Results));
    }

    [LinuxFact]
    public Task ASignalEndsAnEncoderThatStopsReading() => AssertIsKilled($"head -c {FrameBytes}");

    [LinuxFact]
    public Task ASignalEndsAnEncoderThatNeverExits() => AssertIsKilled("cat");

    private static async Task AssertEnds(Process falc, int code, string message)
    {
        var errors = falc.StandardError.ReadToEndAsync();
        await Until(() => falc.HasExited);
        Assert.Contains(message, await errors);
        Assert.Equal(code, falc.ExitCode);
    }

    private async Task AssertIsKilled(string reading)
    {
        Fake("*mask.mkv", $"{reading} >/dev/null; touch hung; sleep 600");
        var falc = Start("background ~/clip.avi", WithFake);
        await Until(() => File.Exists(PathOf("hung")));
        await Send("TERM", falc);
        await AssertEnds(falc, ExitCode.BadInput, "did not respond after the interruption");
    }

    private int MaskFrames() => Clip.Read(Path.Join(Results, "mask.mkv"), new(), copies: 1).Data.Columns;

    private void MakeVideo(string name, string graph)
    {
        using var ffmpeg = Process.Start("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", graph, "-frames:v", "60", PathOf(name)]);
        ffmpeg.WaitForExit();
    }

    /// <summary>Makes clip.avi, and an ffmpeg that runs a shell line instead when its arguments match a pattern.</summary>
    private void Fake(string pattern, string line)
    {
        MakeVideo("clip.avi", "testsrc=size=64x48");
        Directory.CreateDirectory(PathOf("fake"));
        Save("fake/ffmpeg", $"#!/bin/sh\ncase \"$*\" in {pattern}) {line};; esac\nPATH=${{PATH#*:}} exec ffmpeg \"$@\"\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(PathOf("fake/ffmpeg"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }
}
