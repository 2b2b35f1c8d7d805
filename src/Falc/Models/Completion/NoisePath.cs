using Falc.Solver;
using Falc.Spread;

namespace Falc.Models;

/// <summary>For one way to prepare the cells: lowers the noise along a warm-started path while the held-out error falls.</summary>
internal sealed class NoisePath
{
    private const double FinestRatio = 0.9;
    private const double CoarsestRatio = 0.3;

    /// <summary>A step that leaves more of the error than this has not helped, and one that adds a hundredth ends the path.</summary>
    private const double Flat = 0.999;
    private const double Rising = 1.01;

    /// <summary>
    /// A path that trails its rival and gains slowly is given up once it fits its own cells this many times better than the
    /// held-out ones, as less noise then has little left to give.
    /// </summary>
    private const double Overfitting = 1.25;
    private const double Slow = 0.99;
    private readonly Baseline _baseline;
    private readonly Observations _training;
    private readonly Observations _heldOut;
    private readonly double[]? _yardsticks;

    /// <summary>Starts with no low-rank part. Errors count in each column's yardstick, if there are any.</summary>
    public NoisePath(Observations training, Observations heldOut, bool isCentred, bool isScaled, double[]? yardsticks)
    {
        IsCentred = isCentred;
        IsScaled = isScaled;
        _yardsticks = yardsticks;
        _baseline = new Baseline(training, isCentred, isScaled);
        _training = _baseline.Remove(training);
        _heldOut = _baseline.Remove(heldOut);
        Noise = _training.Team.Norm(_training.Values);
        (Error, PlainError, _) = ErrorsOf(LowRankMatrix.Zero(training.Rows, training.Columns));
    }

    public bool IsCentred { get; }

    public bool IsScaled { get; }

    /// <summary>The best allowance for the training cells.</summary>
    public double Noise { get; private set; }

    /// <summary>Its held-out error in yardsticks, and in the data's units.</summary>
    public double Error { get; private set; }

    public double PlainError { get; private set; }

    public WarmStart? Start { get; private set; }

    /// <summary>Follows the path, and returns the limit that cut it short, if one did.</summary>
    public SolverStatus? Follow(Run run, CompletionOptions options, NoisePath? rival)
    {
        // A rival in the same units has found about where the noise is.
        var size = Noise;
        var startsNearRival = rival is { IsScaled: false } && !IsScaled;
        var noise = startsNearRival ? Math.Min(size, rival!.Noise / FinestRatio) : size;
        var ratio = FinestRatio;
        for (var misses = 0; misses < 2 && noise > options.Tolerance * size;)
        {
            noise *= ratio;
            run.Next(options with { Tolerance = 0.01 * noise / size, Gap = 0.02, PaperSchedule = null, WarmStart = Start });
            var (outcome, factors, start) = MatrixCompletion.Fit(run, _training, noise);
            var isCutShort = outcome.Status is not (SolverStatus.Optimal or SolverStatus.Stalled);
            var (error, plainError, ownError) = ErrorsOf(factors);
            var gain = error / Error;
            if (gain < 1 || (isCutShort && Start is null))
                Keep(noise, error, plainError, start);
            if (isCutShort)
                return outcome.Status;
            if ((startsNearRival || gain > Slow) && Error > rival?.Error && ownError > Overfitting * noise / Math.Sqrt(_training.Total))
                break;
            if (gain < Flat)
            {
                // An error that falls nearly in step with the allowance shows that the noise is still far below.
                ratio = gain < Math.Pow(ratio, 0.7) ? Math.Max(CoarsestRatio, ratio * ratio) : FinestRatio;
                misses = 0;
            }
            else if (ratio < FinestRatio)
            {
                noise = Noise;
                ratio = FinestRatio;
            }
            else
            {
                misses += gain > Rising ? 2 : 1;
            }
        }

        return null;
    }

    private void Keep(double noise, double error, double plainError, WarmStart? start)
    {
        Noise = noise;
        Error = error;
        PlainError = plainError;
        Start = start;
    }

    /// <summary>The held-out error in yardsticks, in the data's units, and in those of the prepared cells.</summary>
    private (double Judged, double Plain, double Own) ErrorsOf(LowRankMatrix answer)
    {
        var errors = new double[_heldOut.Count];
        for (var k = 0; k < errors.Length; k++)
            errors[k] = _heldOut.Values[k] - answer[_heldOut.Row(k), _heldOut.Column(k)];
        double Size(Func<int, double> unit) =>
            _heldOut.Team.Norm([.. errors.Select((error, k) => error * unit(_heldOut.Column(k)))]) / Math.Sqrt(_heldOut.Total);
        var judged = Size(column => _baseline.ScaleOf(column) / (_yardsticks?[_heldOut.Slice.FirstColumn + column] ?? 1));
        return (judged, Size(_baseline.ScaleOf), Size(_ => 1));
    }
}
