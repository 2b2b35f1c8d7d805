using Falc.Solver;

namespace Falc.Tasks;

/// <summary>Says when masks are of little use, and why.</summary>
internal sealed class BackgroundWarnings(int height, int width)
{
    private const double Crowded = 0.35;

    /// <summary>Scenes that are shorter than this on average give poor backgrounds.</summary>
    private const int ShortScene = 100;
    private const int FewRestarts = 3;

    /// <summary>In fewer pixels than one neighbourhood, the fit of a frame's light takes in whatever changes.</summary>
    private const int FewestPixels = 9;
    private long _fits;
    private long _unsteadyFits;
    private bool _wasTooFine;

    public void Observe(Scene scene)
    {
        _fits++;
        _unsteadyFits += scene.IsSteady ? 0 : 1;
        _wasTooFine |= scene.IsTooFine;
    }

    /// <summary>The frames are those with values, and the blanks those without.</summary>
    public void Report(Run run, long frames, long blanks, int fewestFrames, double movingShare, long restarts)
    {
        if (blanks > 0)
        {
            run.Warn(frames == 0
                ? "Every value of every frame is missing (NaN), so nothing can be found."
                : $"Every value is missing (NaN) in {blanks} of the {frames + blanks} frames. Nothing is marked there.");
            if (frames == 0)
                return;
        }

        if (frames < fewestFrames)
        {
            var count = frames == 1 ? "1 frame is" : $"{frames} frames are";
            run.Warn($"{count} too few to tell the background from what moves. Give at least {fewestFrames}, and better 100.");
        }
        else if (height * width < FewestPixels)
        {
            run.Warn($"Frames of {width}×{height} are too small to tell what moves from a change of light.");
        }
        else if (_wasTooFine)
        {
            run.Warn(
                "The values differ by too little of their size for single precision, in which frames are held, so the masks miss much. "
                + "Subtract their common offset first.");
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
