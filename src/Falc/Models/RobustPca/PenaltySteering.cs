using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// What robust PCA asks of the penalty. It first takes the problem to be sharp, as it is when the split can be recovered
/// exactly: the penalty then falls at every step until the iterate is feasible, and the multiplier settles in a few more. On any
/// other data that would freeze the iterate, so at the first sign of it the two halves of the duality gap are balanced instead.
/// </summary>
internal sealed class PenaltySteering(double gapTolerance)
{
    private const double Fall = 0.01;
    private const double OverRelaxation = 1.75;

    /// <summary>A split with more outliers than this share is not being recovered exactly.</summary>
    private const double MostOutliers = 0.3;
    private const double LargestDualResidual = 0.5;
    private const int MostIdleSteps = 3;

    /// <summary>The dual residual, as a multiple of the slackness, at which the early steps go fastest.</summary>
    private const double DualLead = 20;

    /// <summary>Within this many tolerances of the end, the bound is what lags, and a slowly rising penalty improves it fastest.</summary>
    private const double Homestretch = 8;
    private const double GentleRise = 1.08;
    private const double FarOff = 100;
    private int _idleSteps;
    private double _lastDualResidual;

    public bool IsSharp { get; private set; } = true;

    public double Relaxation => IsSharp ? 1 : OverRelaxation;

    /// <summary>The share of the objective that a falling penalty can be relied on to take off.</summary>
    public double Settling(double slackness) => IsSharp ? 0 : Math.Min(slackness / 2, 2 * gapTolerance);

    public void Observe(double outlierShare, double dualResidual, bool isFeasible)
    {
        var isIdle = dualResidual > 0.6 * _lastDualResidual;
        _idleSteps = Holds(dualResidual, isFeasible) ? _idleSteps + (isIdle ? 1 : 0) : 0;
        _lastDualResidual = dualResidual;
        IsSharp &= outlierShare < MostOutliers && _idleSteps < MostIdleSteps;
    }

    /// <summary>The <see cref="Assessment.Balance"/> to report.</summary>
    public double Balance(double outlierShare, double dualResidual, double slackness, bool isFeasible, bool isBoundReady)
    {
        if (IsSharp)
            return Holds(dualResidual, isFeasible) ? 1 : outlierShare == 0 ? 0 : Fall;
        if (isBoundReady)
            return Fall;
        var balance = dualResidual / (DualLead * slackness) * (1 + Math.Pow(Homestretch * gapTolerance / slackness, 2));
        return balance < FarOff ? Math.Min(balance, AdaptiveSchedule.Band * GentleRise * GentleRise) : balance;
    }

    private static bool Holds(double dualResidual, bool isFeasible) => isFeasible || dualResidual > LargestDualResidual;
}
