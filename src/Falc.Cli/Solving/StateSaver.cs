using System.Diagnostics;
using Falc.IO;
using Falc.Solver;
using Falc.Spread;

namespace Falc.Cli.Solving;

/// <summary>Saves a solve's state in its output folder at intervals. A failure to save is told once, and the solve goes on.</summary>
internal sealed class StateSaver(ResultFolder folder, string command, TimeSpan interval, Action<string> tell)
{
    private long _savedAt = Stopwatch.GetTimestamp();
    private bool _hasFailed;

    public Checkpoint Checkpoint => new(() => Stopwatch.GetElapsedTime(_savedAt) >= interval, Save);

    private void Save(WarmStart state)
    {
        try
        {
            folder.SaveState(command, state);
        }
        catch (IOException failure) when (!Team.IsKnown(failure))
        {
            if (!_hasFailed)
                tell($"The solver's state was not saved, and the solve goes on. {failure.Message}");
            _hasFailed = true;
        }

        Array.ForEach(folder.TakeNotices(), tell);
        _savedAt = Stopwatch.GetTimestamp();
    }
}
