namespace Falc.Norms;

/// <summary>Σ wᵢ |xᵢ|, or Σ wᵢ xᵢ over x ≥ 0. The second is not symmetric, but the solver needs only that it is homogeneous.</summary>
internal sealed class WeightedL1Norm(double[] weights, bool nonnegative) : ConvexFunction
{
    public override int Preference => 2;

    public override double Value(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
            sum += weights[i] * Math.Abs(x[i]);
        return sum;
    }

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        for (var i = 0; i < x.Length; i++)
        {
            var value = x[i];
            var level = step * weights[i];
            destination[i] = value > level ? value - level : value < -level && !nonnegative ? value + level : 0;
        }

        return Value(destination);
    }

    public override double? Dual(ReadOnlySpan<double> y)
    {
        var largest = 0.0;
        for (var i = 0; i < y.Length; i++)
        {
            if (weights[i] == 0)
                return null;
            largest = Math.Max(largest, (nonnegative ? y[i] : Math.Abs(y[i])) / weights[i]);
        }

        return largest;
    }
}
