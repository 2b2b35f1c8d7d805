using System.CommandLine;
using System.CommandLine.Parsing;
using Falc.IO.Media;

namespace Falc.Cli;

/// <summary>The options that choose the frames of a video, a folder of images or a 3-D array.</summary>
internal sealed class MediaOptions
{
    private readonly Option<FrameSize?> _size =
        SizeOption("--size", "Scale frames to this size, such as 320x240, or to a width that keeps their aspect ratio, such as 320.");

    private readonly Option<FrameRange?> _frames = new("--frames")
    {
        Description = "Take these frames, counted from 0 and without STOP itself: 0:200 is the first 200, and ::5 every fifth.",
        HelpName = "START:STOP[:STEP]",
        CustomParser = result => Parse(
            result, FrameRange.Parse, "--frames takes START:STOP or START:STOP:STEP with STOP above START, such as 0:200, 100: or ::5"),
    };

    private readonly Option<bool> _colour = new("--colour", "--color")
    {
        Description = "Keep the colours of a video or a folder of images. This takes three times the memory.",
    };

    private readonly Option<bool> _grey = new("--grey", "--gray")
    {
        Description = "Work in grey, which is the default for everything but a single image.",
    };

    /// <summary>An option that takes a frame's size.</summary>
    public static Option<FrameSize?> SizeOption(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "WxH",
        CustomParser = result => Parse(
            result, FrameSize.Parse, $"{name} takes WxH or a width, such as 320x240 or 320, with sides of 1 to {FrameGeometry.MaxSide}"),
    };

    public void AddTo(Command command)
    {
        command.AddOptions(_size, _frames, _colour, _grey);
        command.AllowOneOf(_colour, _grey);
    }

    /// <summary>The user's choice. It equals <c>new FrameSelection()</c> when none of the options was given.</summary>
    public FrameSelection Read(ParseResult parsed) =>
        new(parsed.GetValue(_size), parsed.GetValue(_frames), parsed.GetValue(_colour) ? true : parsed.GetValue(_grey) ? false : null);

    private static T? Parse<T>(ArgumentResult result, Func<string, T?> parse, string expected)
        where T : struct
    {
        var text = result.Tokens[^1].Value;
        var value = parse(text);
        if (value is null)
            result.AddError($"{expected}, not '{text}'.");
        return value;
    }
}
