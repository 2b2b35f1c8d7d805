namespace Falc.Cli.Solving;

/// <summary>Shows a solve's progress: as one line that rewrites itself on a terminal, or as a line for each update.</summary>
internal sealed class ProgressLine(TextWriter writer, bool isLog) : IProgress<SolverProgress>
{
    private const long PauseMilliseconds = 100;
    private long _shownAt = Environment.TickCount64;
    private int _width;

    /// <summary>Whether a line would be shown now.</summary>
    public bool IsDue => isLog || Environment.TickCount64 - _shownAt >= PauseMilliseconds;

    public void Report(SolverProgress value)
    {
        if (!IsDue)
            return;
        var rank = value.Rank is null ? "" : $"  rank {value.Rank}";
        var line = Summary.Text(
            $"step {value.Iterations}  {value.Elapsed.TotalSeconds:F2} s  residual {value.Residual:0.0e+0}  gap ~{value.Gap:0.0e+0}{rank}");
        Show(line, Summary.Text($"objective {value.Objective:G10}  penalty {value.Penalty:0.0e+0}"));
    }

    /// <summary>The details are for a log.</summary>
    public void Show(string line, string details)
    {
        _shownAt = Environment.TickCount64;
        if (isLog)
        {
            writer.WriteLine($"{line}  {details}".TrimEnd());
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
