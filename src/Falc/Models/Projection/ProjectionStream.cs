using Falc.Solver;

namespace Falc.Models;

/// <summary>A <see cref="RobustProjection"/> of more columns than memory holds. Only their coefficients are kept.</summary>
internal sealed class ProjectionStream : IDisposable
{
    private readonly Run _run;
    private readonly Projector _projector;
    private readonly List<double> _coefficients = [];
    private Decomposition? _last;
    private int _count;

    public ProjectionStream(Matrix basis, SolverOptions options, CancellationToken cancellation)
    {
        _run = new Run(options, cancellation);
        _projector = new Projector(_run, basis);
    }

    /// <summary>Splits at most <see cref="Projector.BatchFor"/> columns.</summary>
    public Decomposition Split(Matrix columns)
    {
        _last = _projector.Split(new ScaledData(columns, nameof(columns)));
        _coefficients.AddRange(_projector.Coefficients(_last.LowRank).Values);
        _count += columns.Columns;
        return _last;
    }

    /// <summary>The figures and coefficients of all columns, with the parts of the last batch.</summary>
    public RobustProjectionResult Finish(SolverStatus? stop) => new(
        _run,
        _last! with { Outcome = _projector.Outcome with { Status = stop ?? _projector.Outcome.Status }, WarmStart = null },
        Matrix.Wrap(_coefficients.ToArray(), _projector.Basis.V.Rows, _count));

    public void Dispose() => _run.Dispose();
}
