using Falc.Solver;

namespace Falc.Tasks;

/// <summary>Says when masks are of little use, and why.</summary>
internal sealed class BackgroundWarnings
{
    private const double Crowded = 0.35;

    /// <summary>Scenes that are shorter than this on average give poor backgrounds.</summary>
    private const int ShortScene = 100;
    private const int FewRestarts = 3;
    private long _fits;
    private long _unsteadyFits;

    public void Observe(Scene scene)
    {
        _fits++;
        _unsteadyFits += scene.IsSteady ? 0 : 1;
    }

    public void Report(Run run, long frames, int fewestFrames, double movingShare, long restarts)
    {
        if (frames < fewestFrames)
        {
            run.Warn($"{frames} frames are too few to tell the background from what moves. Give at least {fewestFrames}, and better 100.");
        }
        else if (2 * _unsteadyFits > _fits || (restarts >= FewRestarts && frames < ShortScene * (restarts + 1)))
        {
            run.Warn(
                "No steady background was found for long, as when the camera moves, wind fills the view or the film is cut often. "
                + "The masks then miss much. Stabilize the video, or take one still shot with --frames.");
        }
        else if (movingShare > Crowded)
        {
            run.Warn($"{100 * movingShare:0}% of the pixels are marked as moving. If that is too many, lower --sensitivity.");
        }
    }
}
