using Falc.Cli.Report;
using Falc.IO;
using Falc.IO.Media;
using Falc.Models;

namespace Falc.Cli.Solving;

/// <summary><c>falc transform</c> for a long video or folder of images: each batch of frames is read, split and written in turn.</summary>
internal static class ClipTransform
{
    public static bool Suits(FrameReader reader) => reader.Count > Projector.BatchFor(reader.Style.Shape.Length);

    public static int Run(Job job, FrameInput input, Matrix basis)
    {
        var reader = input.Reader;
        var files = job.OutputsLike(input.OutputFormat);
        FrameWriter[] lowRanks =
            [input.Values(files, "low-rank", FrameContent.Picture), input.Pictures(files, "background", FrameContent.Picture)];
        FrameWriter[] sparses =
            [input.Values(files, "sparse", FrameContent.Difference), input.Pictures(files, "foreground", FrameContent.Difference)];
        var progress = job.FollowFrames(reader.Count);
        using var stream = new ProjectionStream(basis, job.Solver, job.Cancellation);
        Matrix? last = null;
        SolverStatus? stop = null;
        while (stop is null && NextBatch(reader) is { } batch)
        {
            var parts = stream.Split(last = batch);
            Array.ForEach(lowRanks, writer => writer.Write(parts.LowRank));
            Array.ForEach(sparses, writer => writer.Write(parts.Sparse));
            progress.Advance(batch.Columns);
            stop = progress.Stop;
            if (parts.Outcome.Status is SolverStatus.TimeLimit or SolverStatus.Cancelled)
            {
                var first = reader.NameOf((int)progress.Done - batch.Columns);
                job.Warn($"The solve was stopped in the batch that starts at {first}. From there on, the parts are only rough.");
            }
        }

        if (last is null)
            job.Cancellation.ThrowIfCancellationRequested();
        input.FinishWriting();
        if (reader.Damage is { } damage)
            job.Warn(damage);
        if ((stop is not null || job.Cancellation.IsCancellationRequested) && progress.Done < reader.Count)
            job.Warn($"The results hold only the first {progress.Done} of {reader.Count} frames.");
        var answer = stream.Finish(job.Cancellation.IsCancellationRequested ? SolverStatus.Cancelled : stop);
        return job.Finish("Transform", input.OutputFormat, answer, (result, outputs) =>
        {
            string[] names = [.. Enumerable.Range((int)progress.Done - last!.Columns, last.Columns).Select(reader.NameOf)];
            outputs.Add("coefficients", new MatrixData(result.Coefficients));
            outputs.Rank = basis.Columns;
            outputs.Findings.Add($"{Summary.Count(progress.Done, "frame")} done; 'falc background' is much faster, and gives masks");
            outputs.Panels = () =>
            [
                Panel("Data", last), Panel("Background", result.LowRank),
                    Panel("Foreground", result.Sparse) with { Scale = PanelScale.Diverging },
            ];

            ReportPanel Panel(string name, Matrix values) => new(name, values) { Frame = reader.Style.Shape, ColumnLabels = names };
        });
    }

    private static Matrix? NextBatch(FrameReader reader)
    {
        var rows = reader.Style.Shape.Length;
        var batch = Matrix.Uninitialized(rows, Projector.BatchFor(rows));
        var count = 0;
        while (count < batch.Columns && reader.MoveNext())
            reader.CopyTo(batch.Column(count++));
        return count == batch.Columns ? batch : count > 0 ? Matrix.FromColumnMajor(batch.Values[..(count * rows)], rows, count) : null;
    }
}
