using Falc.Interop;
using Falc.Norms;

namespace Falc.General;

/// <summary>An explicit slack of the published algorithm: s under a norm, or y in a set. It moves with X in every APG step.</summary>
internal sealed class PaperSlack(ConvexFunction function, double weight, int size)
{
    private readonly double[] _point = new double[size];
    private readonly double[] _scratch = new double[size];
    private double[] _last = new double[size];
    private double _threshold;

    public ConvexFunction Function => function;

    public double Weight => weight;

    public double[] Value { get; private set; } = new double[size];

    public double[] Next { get; private set; } = new double[size];

    /// <summary>Takes as much of the residual as the function allows for free, or all of it for a norm.</summary>
    public void Absorb(Span<double> residual)
    {
        if (function.IsSet)
            function.Prox(residual, 0, Value);
        else
            residual.CopyTo(Value);
        Value.CopyTo(_last, 0);
        Vectors.Add(-1, Value, residual);
    }

    /// <summary>Moves on by the momentum, and takes that point off the residual.</summary>
    public void Extrapolate(double momentum, Span<double> residual)
    {
        Vectors.Combine(1 + momentum, Value, -momentum, _last, _point);
        Vectors.Add(-1, _point, residual);
    }

    /// <summary>The constrained shrinkage, or the projection, from the gradient −residual. Returns the squared move.</summary>
    public double Descend(ReadOnlySpan<double> residual, double lipschitz, double penalty, double limit)
    {
        Vectors.Combine(1, _point, 1 / lipschitz, residual, _scratch);
        _threshold = penalty * weight;
        function.ConstrainedProx(_scratch, _threshold / lipschitz, limit / weight, Next);
        Vectors.Combine(1, Next, -1, _point, _scratch);
        return Vectors.Dot(_scratch, _scratch);
    }

    public void Accept() => (_last, Value, Next) = (Value, Next, _last);

    /// <summary>
    /// Given the residual before and after the step: the squared length of the subgradient that the prox step supplies, or for
    /// a set, of a projected gradient step. Needs the move that <see cref="Descend"/> left behind.
    /// </summary>
    public double Stationarity(ReadOnlySpan<double> before, ReadOnlySpan<double> after, double lipschitz)
    {
        if (function.IsSet)
        {
            Vectors.Combine(1, Value, 1 / lipschitz, after, _scratch);
            function.Prox(_scratch, 0, _scratch);
            Vectors.Add(-1, Value, _scratch);
            return Vectors.Dot(_scratch, _scratch);
        }

        Vectors.Combine(-lipschitz, _scratch, 1, before, _scratch);
        Vectors.Add(-1, after, _scratch);

        // The ℓ1 norm's subdifferential is a box, so its smallest subgradient is at hand.
        for (var i = 0; function is L1Norm && i < _scratch.Length; i++)
            _scratch[i] = Value[i] == 0 ? Math.Max(0, Math.Abs(after[i]) - _threshold) : _scratch[i];
        return Vectors.Dot(_scratch, _scratch);
    }
}
