using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Norms;

/// <summary>What the nuclear and spectral norms, each the dual of the other, have in common.</summary>
internal abstract class SingularValueNorm(Workspace workspace, int rows, int columns) : ConvexFunction
{
    private readonly NativeBuffer _scratch = workspace.NewBuffer();
    private readonly NativeBuffer _gram = workspace.NewBuffer();
    private readonly FullSvd _svd = new(workspace, rows, columns);
    private readonly double[] _values = new double[Math.Min(rows, columns)];

    public override bool IsCostly => _values.Length > 16;

    protected Workspace Workspace { get; } = workspace;

    public override Curvature NewCurvature(int size) => new SingularCurvature(Workspace, rows, columns);

    public override double Work(int size) => _values.Length * ((1.5 * size) + (150.0 * _values.Length)) + 2000;

    protected MatrixView View(ReadOnlySpan<double> x) => MatrixView.Input(x, rows, columns);

    protected MatrixView Output(Span<double> x) => new(x, rows, columns);

    protected double SumOfValues(ReadOnlySpan<double> x)
    {
        Workspace.Context.SingularValues(View(x), _values);
        return Vectors.AbsoluteSum(_values);
    }

    protected double LargestValue(ReadOnlySpan<double> x)
    {
        var gram = _gram.Take(_values.Length, _values.Length);
        new PanelSource(View(Moderated(x, out var unit)).Wide).Gram(Workspace.Context, gram);
        return unit * SpectralBound.FromGram(Workspace, gram, Math.Max(rows, columns), _values);
    }

    /// <summary>x, or a scaled copy when its squares could overflow or vanish.</summary>
    protected ReadOnlySpan<double> Moderated(ReadOnlySpan<double> x, out double unit)
    {
        var largest = Vectors.Largest(x);
        unit = Units.IsModerate(largest) ? 1 : Units.For(largest);
        if (unit == 1)
            return x;
        Vectors.Scale(1 / unit, x, _scratch.Take(x.Length));
        return _scratch.Take(x.Length);
    }

    /// <summary>The singular values of x, for the caller to change before <see cref="Rebuild"/>.</summary>
    protected Span<double> Decompose(ReadOnlySpan<double> x)
    {
        Workspace.SvdCount++;
        _svd.Decompose(View(x));
        return _svd.Values;
    }

    /// <summary>Splits x when the rest takes each singular value up to a level, or all of it beyond that level.</summary>
    protected void SplitAt(ReadOnlySpan<double> x, double level, bool restIsClipped, Span<double> prox, Span<double> rest)
    {
        // The rest is built by itself, because it may be far smaller than the rounding error of x.
        if (restIsClipped)
            Vectors.Clip(_svd.Values, 0, level, _svd.Values);
        else
            Vectors.Threshold(_svd.Values, level, 0, _svd.Values);
        Rebuild(rest);
        Vectors.Combine(1, x, -1, rest, prox);
    }

    protected void Rebuild(Span<double> destination)
    {
        Factors.ScaleRows(_svd.Values, _svd.Vt, _svd.Vt);
        Workspace.Context.Multiply(_svd.U, _svd.Vt, Output(destination));
    }
}
