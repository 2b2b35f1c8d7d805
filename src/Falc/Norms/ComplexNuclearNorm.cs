using Falc.Solver;

namespace Falc.Norms;

/// <summary>The nuclear norm of a complex matrix: half that of its <see cref="Embedding"/>, whose prox has the same form.</summary>
internal sealed class ComplexNuclearNorm : ConvexFunction
{
    private readonly Embedding _embedding;
    private readonly NuclearNorm _real;
    private readonly Matrix _input;
    private readonly Matrix _output;
    private Matrix? _rest;

    public ComplexNuclearNorm(Workspace workspace, int rows, int columns)
    {
        MemoryBudget.RequireCells(4L * rows * columns, copies: 6, $"A complex {rows}×{columns} matrix's nuclear norm");
        _embedding = new Embedding(rows, columns);
        _real = new NuclearNorm(workspace, 2 * rows, 2 * columns);
        (_input, _output) = (_embedding.NewMatrix(), _embedding.NewMatrix());
    }

    public override int Preference => _real.Preference;

    public override bool IsCostly => _real.IsCostly;

    public override bool WasExact => _real.WasExact;

    public override int? Rank => (_real.Rank + 1) / 2;

    public override double Work(int size) => _real.Work(2 * size);

    public override void RequireExact() => _real.RequireExact();

    public override double Value(ReadOnlySpan<double> x) => _real.Value(_embedding.Embed(x, _input)) / 2;

    public override double? Dual(ReadOnlySpan<double> y) => _real.Dual(_embedding.Embed(y, _input));

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        var value = _real.Prox(_embedding.Embed(x, _input), step, _output.Values);
        _embedding.Extract(_output, destination);
        return value / 2;
    }

    public override double Split(ReadOnlySpan<double> x, double step, Span<double> prox, Span<double> rest)
    {
        _rest ??= _embedding.NewMatrix();
        var value = _real.Split(_embedding.Embed(x, _input), step, _output.Values, _rest.Values);
        _embedding.Extract(_output, prox);
        _embedding.Extract(_rest, rest);
        return value / 2;
    }

    public override Curvature NewCurvature(int size) => new Embedded(this, (SpectralCurvature)_real.NewCurvature(2 * size), size);

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature)
    {
        var real = ((Embedded)curvature).Real;
        real.Blur = curvature.Blur;
        _real.Linearize(_embedding.Embed(x, _input), step, real);
        Array.Fill(curvature.Diagonal, real.Diagonal[0]);
    }

    private sealed class Embedded(ComplexNuclearNorm norm, SpectralCurvature real, int size) : SpectralCurvature(size)
    {
        public SpectralCurvature Real => real;

        public override double Work => real.Work;

        protected override void Apply(Gain gain, ReadOnlySpan<double> d, Span<double> destination)
        {
            var direction = norm._embedding.Embed(d, norm._input);
            if (gain.Shift is { } shift)
                real.Solve(shift, gain.Scale, direction, norm._output.Values);
            else
                real.Apply(direction, norm._output.Values);
            norm._embedding.Extract(norm._output, destination);
        }
    }
}
