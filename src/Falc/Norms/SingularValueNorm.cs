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
        return unit * SpectralBound.FromGram(Workspace.Context, gram, Math.Max(rows, columns), _values);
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

    protected void Rebuild(Span<double> destination)
    {
        Factors.ScaleRows(_svd.Values, _svd.Vt, _svd.Vt);
        Workspace.Context.Multiply(_svd.U, _svd.Vt, Output(destination));
    }
}
