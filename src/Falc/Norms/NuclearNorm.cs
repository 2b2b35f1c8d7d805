using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Norms;

/// <summary>Σ σᵢ(X). Its prox is the soft threshold of the singular values, by the fast routes of <see cref="Shrinker"/>.</summary>
internal sealed class NuclearNorm : SingularValueNorm
{
    private readonly Shrinker _shrinker;
    private readonly Factors _factors;
    private bool _wasSplit;
    private int _rank;

    public NuclearNorm(Workspace workspace, int rows, int columns)
        : base(workspace, rows, columns)
    {
        _shrinker = new Shrinker(workspace, Math.Min(rows, columns), Math.Max(rows, columns));
        _factors = new Factors(workspace, Math.Min(rows, columns), Math.Max(rows, columns));
    }

    public override int Preference => 3;

    public override bool WasExact => _wasSplit || _shrinker.Route != SvdRoute.Partial;

    public override int? Rank => _rank;

    public override double Value(ReadOnlySpan<double> x) => SumOfValues(x);

    public override double Prox(ReadOnlySpan<double> x, double step, Span<double> destination)
    {
        _shrinker.Shrink(new PanelSource(View(Moderated(x, out var unit)).Wide), step / unit, _factors);
        _rank = _factors.Rank;
        _wasSplit = false;
        _factors.Expand(Output(destination).Wide);
        if (unit != 1)
            Vectors.Scale(unit, destination, destination);
        return unit * _factors.NuclearNorm;
    }

    public override double Split(ReadOnlySpan<double> x, double step, Span<double> prox, Span<double> rest)
    {
        var kept = Vectors.TallyOf(Decompose(x), step);
        _rank = (int)kept.OuterCount;
        _wasSplit = true;
        SplitAt(x, step, restIsClipped: true, prox, rest);
        if (_rank == 0)
            prox.Clear();
        return kept.OuterSum - (step * _rank);
    }

    public override void Linearize(ReadOnlySpan<double> x, double step, Curvature curvature) =>
        ((SingularCurvature)curvature).Set(x, step, isNuclear: true);

    public override double? Dual(ReadOnlySpan<double> y) => LargestValue(y);

    public override void RequireExact() => _shrinker.RequireExact();

    protected override void ProjectOntoBall(ReadOnlySpan<double> x, double radius, Span<double> destination)
    {
        var values = Decompose(x);
        L1Norm.Project(values, radius, values);
        Rebuild(destination);
    }
}
