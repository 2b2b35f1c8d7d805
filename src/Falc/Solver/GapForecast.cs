namespace Falc.Solver;

/// <summary>
/// Decides when a costly certificate is worth trying. The model has a cheap indicator that falls with the gap, and each
/// try shows by what factor the two differ.
/// </summary>
internal sealed class GapForecast(double tolerance, double firstRatio)
{
    private const int LongestWait = 8;
    private const double WithinSight = 30;
    private readonly double _firstRatio = firstRatio;
    private double _ratio = firstRatio;
    private int _waited;

    public double Predict(double indicator) => _ratio * indicator;

    public bool IsDue(double indicator) =>
        Predict(indicator) <= tolerance
            || (++_waited >= LongestWait && Math.Min(_ratio, _firstRatio) * indicator <= WithinSight * tolerance);

    public void Learn(double indicator, double gap)
    {
        _waited = 0;
        if (indicator > 0 && double.IsFinite(gap / indicator))
            _ratio = gap / indicator;
    }
}
