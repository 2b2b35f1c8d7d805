using Falc.Interop;
using Falc.Norms;

namespace Falc.General;

/// <summary>One block's Moreau envelope in a Newton solve: its argument v, and v's split into the prox and the rest.</summary>
internal sealed class Envelope(Block block)
{
    private readonly double[] _trial = new double[block.Size];

    public Block Block => block;

    public double Step { get; set; }

    public double[] Argument { get; } = new double[block.Size];

    /// <summary>K times the Newton direction.</summary>
    public double[] Direction { get; } = new double[block.Size];

    public double[] Prox { get; } = new double[block.Size];

    public double[] Rest { get; } = new double[block.Size];

    /// <summary>The function at the prox.</summary>
    public double Value { get; private set; }

    public Curvature Curvature { get; } = block.Function.NewCurvature(block.Size)!;

    /// <summary>Splits the argument moved this far along the direction, and returns the envelope's slope there.</summary>
    public double SplitAt(double length)
    {
        Vectors.Combine(1, Argument, length, Direction, _trial);
        Value = block.Function.Split(_trial, Step, Prox, Rest);
        return Vectors.Dot(Rest, Direction);
    }

    /// <summary>Moves the argument to where it was last split.</summary>
    public void Accept() => _trial.CopyTo(Argument, 0);

    /// <summary>About how much of the rest is rounding error: that of the argument, in the cells where the rest follows it.</summary>
    public double Rounding()
    {
        Vectors.Multiply(1, Curvature.Diagonal, Argument, _trial);
        return 4e-16 * (Vectors.Norm(_trial) + Vectors.Norm(Rest));
    }

    public void Linearize(double blur)
    {
        Curvature.Blur = blur;
        block.Function.Linearize(Argument, Step, Curvature);
    }
}
