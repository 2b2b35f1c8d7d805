namespace Falc.Cli.Solving;

/// <summary>Shows a solve's progress: as one line that rewrites itself on a terminal, or as a line for each update.</summary>
internal sealed class ProgressLine(TextWriter writer, bool isLog) : IProgress<SolverProgress>
{
    private const long PauseMilliseconds = 100;
    private long _shownAt = Environment.TickCount64;
    private int _width;

    public void Report(SolverProgress value)
    {
        if (!isLog && Environment.TickCount64 - _shownAt < PauseMilliseconds)
            return;
        _shownAt = Environment.TickCount64;
        var rank = value.Rank is null ? "" : $"  rank {value.Rank}";
        var line = Summary.Text(
            $"step {value.Iterations}  {value.Elapsed.TotalSeconds:F2} s  residual {value.Residual:0.0e+0}  gap ~{value.Gap:0.0e+0}{rank}");
        if (isLog)
        {
            writer.WriteLine(
                Summary.Text($"{line}  objective {value.Objective:G10}  penalty {value.Penalty:0.0e+0}"));
            return;
        }

        writer.Write($"\r{line.PadRight(_width)}");
        _width = line.Length;
    }

    public void Clear()
    {
        if (_width > 0)
            writer.Write($"\r{new string(' ', _width)}\r");
        _width = 0;
    }
}
