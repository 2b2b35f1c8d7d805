using Falc.Cli.Report;
using Falc.IO.Media;
using Falc.IO.Text;

namespace Falc.Cli.Solving;

/// <summary>Writes each frame's split as it comes: its three parts, and its line of activity.csv.</summary>
internal sealed class BackgroundSink : IDisposable
{
    private readonly FrameInput _input;
    private readonly FrameProgress _progress;
    private readonly List<(FrameWriter Mask, FrameWriter Background, FrameWriter Foreground)> _writers = [];
    private readonly FileStream _file;
    private readonly CsvWriter _table;

    public BackgroundSink(FrameInput input, Outputs outputs, bool wantsMatrices, FrameProgress progress)
    {
        _input = input;
        _progress = progress;
        if (!input.IsArray)
            Open(input.Pictures);
        if (input.IsArray || wantsMatrices)
            Open(input.Values);
        var style = input.Reader.Style;
        Activity = new Activity(style.Shape);
        _file = File.Create(outputs.PathFor("activity.csv"));
        string[] place = style.Form == ClipForm.Video ? ["seconds"] : style.Form == ClipForm.Folder ? ["file"] : [];
        _table = new CsvWriter(_file, TextDialect.Standard, 2 + place.Length, style.FrameNames);
        _table.WriteHeader(["frame", .. place, "moving"]);

        void Open(Func<Outputs, string, FrameContent, FrameWriter> open) => _writers.Add((
            open(outputs, "mask", FrameContent.Mask),
            open(outputs, "background", FrameContent.Picture),
            open(outputs, "foreground", FrameContent.Difference)));
    }

    public Activity Activity { get; }

    public void Take(FrameSplit split)
    {
        foreach (var (mask, background, foreground) in _writers)
        {
            mask.Write(split.Mask);
            background.Write(split.Background);
            foreground.Write(split.Foreground);
        }

        var reader = _input.Reader;
        _table.Write(reader.NumberOf(split.Index));
        if (reader.SecondsOf(split.Index) is { } seconds)
            _table.Write(Math.Round(seconds, 3));
        if (reader.Style.Form == ClipForm.Folder)
            _table.Write(reader.NameOf((int)split.Index));
        _table.Write(Math.Round(split.MovingShare, 8));
        _table.EndRow();
        Activity.Add(split);
        _progress.Advance(1, Summary.Text($"moving {split.MovingShare:0.0000}"));
    }

    public void Finish()
    {
        _file.Dispose();
        _input.FinishWriting();
    }

    public void Dispose() => _file.Dispose();
}
