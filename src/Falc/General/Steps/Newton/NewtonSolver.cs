using Falc.Interop;
using Falc.Norms;

namespace Falc.General;

/// <summary>
/// Semismooth Newton steps on a quadratic plus a sum of envelopes of K x. Kinks that the next step may cross are blurred in
/// the Newton matrix, a small shift keeps steps finite where the function is flat, and a line search finds the minimum along each.
/// </summary>
internal sealed class NewtonSolver
{
    /// <summary>The search ends when the slope is within this share of the first.</summary>
    private const double Flatness = 0.01;
    private const int MostTrials = 40;

    /// <summary>A step goes at most this many times as far as Newton's, so an unbounded function cannot overflow at once.</summary>
    private const double LongestStep = 1e3;

    /// <summary>A smaller shift is lost to rounding in the factorization of a matrix of unit size.</summary>
    private const double SmallestShift = 1e-14;

    /// <summary>A shorter gradient counts as zero, as its squares would underflow.</summary>
    private const double Vanished = 1e-150;

    /// <summary>Where the function is flat, the shift allows a step of the region's size over this.</summary>
    private const double Caution = 1e-4;

    /// <summary>The relative residuals to which conjugate gradients solve a system, with a factorization's help and without.</summary>
    private const double FactorizedAccuracy = 1e-4;
    private const double IterativeAccuracy = 0.03;
    private readonly NewtonSystem _system;
    private readonly Curvature[] _curvatures;
    private readonly double[] _direction;
    private readonly double[] _back;
    private readonly double _cells;
    private double _convexity;

    /// <summary>Twice the fall that the next step may expect, which says how far it will move the arguments.</summary>
    private double _fall;

    public NewtonSolver(ScaledProblem problem, NewtonSystem system)
    {
        _system = system;
        _cells = problem.All.Sum(block => (double)block.Size);
        Envelopes = Array.ConvertAll(problem.All, block => new Envelope(block));
        _curvatures = Array.ConvertAll(Envelopes, envelope => envelope.Curvature);
        X = new double[problem.Size];
        SmoothGradient = new double[problem.Size];
        Gradient = new double[problem.Size];
        _direction = new double[problem.Size];
        _back = new double[problem.Size];
    }

    public Envelope[] Envelopes { get; }

    public double[] X { get; }

    /// <summary>The quadratic's gradient at <see cref="X"/>.</summary>
    public double[] SmoothGradient { get; }

    public double[] Gradient { get; }

    /// <summary>Takes up a function, once the point, the smooth gradient, and each envelope's argument and step are set.</summary>
    public void Begin(double convexity)
    {
        _convexity = convexity;
        foreach (var envelope in Envelopes)
        {
            Array.Clear(envelope.Direction);
            envelope.SplitAt(0);
        }

        SumGradient();
        _fall = Vectors.Dot(Gradient, Gradient);
    }

    /// <summary>
    /// Takes one step, in a region that is about <paramref name="reach"/> across. Returns an estimate of the root of twice the
    /// function's remaining fall, which unlike the gradient does not depend on the conditioning.
    /// </summary>
    public double Step(double reach)
    {
        var before = Vectors.Norm(Gradient);
        if (!(before > Vanished && double.IsFinite(before)))
            return before <= Vanished ? 0 : before;
        foreach (var envelope in Envelopes)
            envelope.Linearize(blur: Math.Sqrt(_fall / _cells));
        Vectors.Scale(-1 / before, Gradient, _back);
        var shift = Math.Max(SmallestShift, _convexity + (Caution * before / reach));
        _system.Solve(_curvatures, shift, _back, _direction, _system.IsFactorized ? FactorizedAccuracy : IterativeAccuracy);
        if (!(Vectors.Dot(_direction, _back) > 0 && Require.IsFinite(_direction)))
            _back.CopyTo(_direction, 0);
        Vectors.Scale(before, _direction, _direction);
        foreach (var envelope in Envelopes)
            envelope.Block.Forward(_direction, envelope.Direction);

        var fall = -Vectors.Dot(Gradient, _direction);
        var length = Search(-fall);
        Vectors.Add(length, _direction, X);
        Vectors.Add(length * _convexity, _direction, SmoothGradient);
        foreach (var envelope in Envelopes)
            envelope.Accept();
        SumGradient();
        var after = Vectors.Norm(Gradient);
        var shrink = Math.Min(1, after / before);
        _fall = fall * shrink;
        return Math.Max(after, Math.Sqrt(Math.Max(1, length) * fall) * shrink);
    }

    private void SumGradient()
    {
        SmoothGradient.CopyTo(Gradient, 0);
        foreach (var envelope in Envelopes)
        {
            envelope.Block.Adjoint(envelope.Rest, _back);
            Vectors.Add(1, _back, Gradient);
        }
    }

    /// <summary>
    /// Finds where the slope along the direction turns positive, and leaves the envelopes split there. The slope rises, often
    /// slowly up to a kink and steeply after it, so secants from the steep side find its zero soonest.
    /// </summary>
    private double Search(double firstSlope)
    {
        var smoothSlope = Vectors.Dot(SmoothGradient, _direction);
        var smoothCurvature = _convexity * Vectors.Dot(_direction, _direction);
        var low = (Length: 0.0, Slope: firstSlope);
        var high = (Length: double.PositiveInfinity, Slope: 0.0);
        var length = 1.0;
        for (var trial = 1; ; trial++)
        {
            var slope = smoothSlope + (length * smoothCurvature);
            foreach (var envelope in Envelopes)
                slope += envelope.SplitAt(length);
            if (Math.Abs(slope) <= -Flatness * firstSlope || trial == MostTrials || (slope < 0 && length >= LongestStep))
                return length;

            var neighbour = slope < 0 ? low : double.IsFinite(high.Length) ? high : low;
            var secant = length - (slope * (length - neighbour.Length) / (slope - neighbour.Slope));
            (low, high) = slope < 0 ? ((length, slope), high) : (low, (length, slope));
            if (high.Length - low.Length <= 1e-9 * low.Length)
                return length;
            length = secant > low.Length && secant < high.Length && trial % 4 != 0 ? secant
                : double.IsInfinity(high.Length) ? 10 * length
                : low.Length > 0 ? Math.Sqrt(low.Length * high.Length)
                : high.Length / 10;
            length = Math.Min(length, LongestStep);
        }
    }
}
