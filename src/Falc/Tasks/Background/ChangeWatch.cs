namespace Falc.Tasks;

/// <summary>Decides, by the share of a frame that a scene leaves unexplained, whether the scene has changed.</summary>
internal sealed class ChangeWatch(double usualShare)
{
    /// <summary>A share, or its step from the last frame, is unusual at this many times the usual one.</summary>
    private const double Unusual = 3;

    /// <summary>Traffic alone can reach these, however quiet it has been.</summary>
    private const double LeastShare = 0.15;
    private const double LeastStep = 0.05;

    /// <summary>Beyond this, the fit of the light itself breaks down.</summary>
    private const double MostShare = 0.5;
    private const double Memory = 0.9;
    private double? _last;
    private double _usualStep;

    /// <summary>A frame that does not suit the scene is forgotten.</summary>
    public bool Suits(double share)
    {
        var step = share - (_last ?? share);
        if (share > Math.Clamp(Unusual * usualShare, LeastShare, MostShare) || step > Math.Max(LeastStep, Unusual * _usualStep))
            return false;
        _usualStep = double.Lerp(Math.Abs(step), _usualStep, Memory);
        _last = share;
        return true;
    }
}
