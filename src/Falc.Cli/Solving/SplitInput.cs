using Falc.Cli.Report;
using Falc.IO;
using Falc.IO.Media;

namespace Falc.Cli.Solving;

/// <summary>What pcp and transform split: a table, an array of frames, a video or images. It writes the parts in that form.</summary>
internal sealed class SplitInput
{
    /// <summary>The data, the two parts, the solver's state and its factors.</summary>
    private const double Copies = 6;
    private readonly Clip? _clip;
    private readonly ClipWriter? _writer;

    private SplitInput(MatrixData data, Clip? clip = null, ClipWriter? writer = null)
    {
        Data = data;
        _clip = clip;
        _writer = writer;
    }

    public MatrixData Data { get; }

    public bool IsTable => _clip is null;

    public static SplitInput Read(Job job, string path, FrameSelection selection, Func<MatrixData> readMatrix)
    {
        if (Clip.IsMedia(path))
        {
            var clip = Clip.Read(path, selection, Copies, note => job.Note(path, note), job.Cancellation);
            job.Note(path, [clip.Description, .. clip.Notes]);
            job.Warn(clip.Warnings);
            var frames = new MatrixData(clip.Data) { Frames = clip.Form == ClipForm.Image ? null : clip.Shape };
            return new SplitInput(frames, clip, ClipWriter.Prepare(clip, job.Cancellation));
        }

        var data = readMatrix();
        if (data.Frames is null)
        {
            return selection == new FrameSelection()
                ? new SplitInput(data)
                : throw new UsageException(
                    $"{path} is a plain matrix. --size, --frames, --colour and --grey are for videos, images and 3-D arrays.");
        }

        var chosen = Clip.FromArray(data.ToDense(), data.Frames, selection, Copies, note => job.Note(path, note));
        var axes = chosen.Shape.Channels == data.Frames.Channels ? data.Axes : chosen.Shape.Channels == 1 ? 3 : 4;
        var array = data.Unlabelled(chosen.Data) with { Frames = chosen.Shape, FrameAxis = data.FrameAxis, Axes = axes };
        return new SplitInput(array with { ChannelsFirst = data.ChannelsFirst }, chosen);
    }

    /// <summary>Writes the parts with their pictures or ranked outliers. Scales put the columns' outliers on one footing.</summary>
    public void Write(Outputs outputs, Matrix values, Matrix lowRank, Matrix sparse, IReadOnlyList<double>? columnScales = null)
    {
        outputs.Add("low-rank", Data.WithValues(lowRank));
        outputs.Add("sparse", Data.WithValues(sparse));
        _writer?.WriteBackground(outputs.PathFor("background" + _clip!.Extension), lowRank);
        _writer?.WriteForeground(outputs.PathFor("foreground" + _clip!.Extension), sparse);
        if (IsTable)
            OutlierTable.Write(outputs, Data, values, lowRank, sparse, columnScales);
        var (first, second) = IsTable ? ("Low-rank", "Sparse") : ("Background", "Foreground");
        outputs.Panels = () => [Panel("Data", values), Panel(first, lowRank), Panel(second, sparse) with { Scale = PanelScale.Diverging }];
    }

    private ReportPanel Panel(string name, Matrix values) =>
        new(name, values) { Frame = _clip?.Shape, RowLabels = Data.RowLabels, ColumnLabels = _clip?.FrameNames ?? Data.ColumnLabels };
}
