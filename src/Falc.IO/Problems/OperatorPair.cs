namespace Falc.IO.Problems;

/// <summary>The real and imaginary parts of a problem file's operator. A real operator has no imaginary part.</summary>
internal sealed record OperatorPair(ILinearOperator Real, ILinearOperator? Imaginary = null)
{
    /// <summary>Combines the operators part by part, which suits any combination that is linear in them.</summary>
    public static OperatorPair Combine(OperatorPair[] pairs, Func<ILinearOperator[], ILinearOperator> combine) => new(
        combine(Array.ConvertAll(pairs, pair => pair.Real)),
        Array.TrueForAll(pairs, pair => pair.Imaginary is null)
            ? null
            : combine(Array.ConvertAll(pairs, pair => pair.Imaginary ?? LinearOperator.Scale(0, pair.Real))));

    public OperatorPair Map(Func<ILinearOperator, ILinearOperator> change) => Combine([this], parts => change(parts[0]));

    public OperatorPair After(OperatorPair inner)
    {
        var straight = inner.Map(part => LinearOperator.Compose(Real, part));
        if (Imaginary is null)
            return straight;
        var turned = inner.Map(part => LinearOperator.Compose(Imaginary, part));
        return turned.Imaginary is null
            ? straight with { Imaginary = turned.Real }
            : new(
                LinearOperator.Sum(straight.Real, LinearOperator.Scale(-1, turned.Imaginary)),
                LinearOperator.Sum(straight.Imaginary!, turned.Real));
    }
}
