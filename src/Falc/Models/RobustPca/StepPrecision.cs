using Falc.Spectral;

namespace Falc.Models;

/// <summary>
/// Decides whether a step's products may be in single precision: while their error in the multiplier is well below what the step
/// changes there anyway. An answer is accepted only from a step in double precision.
/// </summary>
internal sealed class StepPrecision(int shortSide, int longSide, bool isWarm)
{
    /// <summary>The relative error of a product in single precision.</summary>
    private const double Epsilon = 1e-7;

    /// <summary>The share of the dual residual that this error may make up, and the most that it may ever be.</summary>
    private const double Share = 0.3;
    private const double LargestError = 0.02;

    /// <summary>With a shorter side, a step's time is not in its products.</summary>
    private const int Shortest = 64;

    /// <summary>A warm start may be nearly done, so its first step is exact.</summary>
    private double _dualResidual = isWarm ? 0 : 1;
    private bool _isEnding;

    public bool IsSingle { get; private set; }

    public void Choose(double penalty, Shrinker shrinker, bool isBoundReady)
    {
        // The Gram route squares the spread of the values, but its errors average out along the long side.
        var spread = shrinker.Largest / penalty;
        var error = Epsilon * spread * (shrinker.Route == SvdRoute.Partial ? 1 : Math.Max(1, spread / Math.Sqrt(longSide)));

        // Once the bound is there, only L's error counts.
        var allowed = isBoundReady ? LargestError : Math.Min(LargestError, Share * _dualResidual);
        IsSingle = shortSide >= Shortest && !_isEnding && error < allowed;
    }

    public void Observe(in SplitMeasures measures, bool wouldBeAccepted)
    {
        // While next to nothing is clipped, the dual residual is tiny and says nothing about how far there is to go.
        _dualResidual = Math.Max(measures.DualResidual, measures.Slackness);
        _isEnding |= wouldBeAccepted;
    }
}
