using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;
using Falc.Spread;

namespace Falc.Models;

/// <summary>Accelerated proximal gradient steps. Each shrinks a matrix that is sparse plus low-rank, and is never formed.</summary>
internal sealed class ProximalSteps : CompletionSteps
{
    private readonly Workspace _workspace;
    private readonly SparseSource _source;
    private readonly CellLoss _loss;
    private readonly PartialSvd _svd;
    private readonly StepLength _stepLength;
    private readonly NativeBuffer _overlaps;
    private readonly double[] _scratch;
    private Iterate _last;
    private Iterate _current;
    private Iterate _next;
    private double _curvature = 1;

    /// <summary>Takes over the factors, and the room for their samples.</summary>
    public ProximalSteps(
        Workspace workspace, Observations cells, SparseSource source, CellLoss loss, PartialSvd svd, Factors factors, double[] samples)
    {
        _workspace = workspace;
        _source = source;
        _loss = loss;
        _svd = svd;
        _stepLength = new StepLength(UsualCurvature(cells));
        _overlaps = workspace.NewBuffer();
        _scratch = LargeArrays.Zeros(cells.Count);
        _current = new Iterate(factors, samples) { Square = Vectors.Dot(factors.Values, factors.Values) };
        _last = NewIterate();
        _next = NewIterate();

        Iterate NewIterate() => new(new Factors(workspace, cells.ShortSide, cells.LongSide), LargeArrays.Zeros(cells.Count));
    }

    public override Factors Factors => _current.Factors;

    public override double[] Samples => _current.Samples;

    public override StepOutcome Take(double penalty, double momentum)
    {
        var ahead = _last.Samples;
        Vectors.Combine(1 + momentum, _current.Samples, -momentum, ahead, ahead);
        var (residual, _) = _loss.Pull(ahead, penalty);

        // Early residuals are mostly sampling noise. Letting the rank grow only step by step keeps that noise out of the factors.
        var mostRank = _current.Factors.Rank + Math.Max(8, _current.Factors.Rank / 4);
        double move, lipschitz;
        do
        {
            lipschitz = _stepLength.Lipschitz;
            Vectors.Scale(-1 / lipschitz, _loss.Gradient, _scratch);
            _source.Set(_scratch, 1 + momentum, _current.Factors, -momentum, _last.Factors);
            _svd.TryShrink(_source, penalty / lipschitz, int.MaxValue, _next.Factors, mostRank);
            _workspace.SvdCount++;
            Complete(_next, _current);
            Vectors.Combine(1, _next.Samples, -1, ahead, _scratch);
            move = SquaredMove(momentum, _workspace.Team.Dot(_scratch, _scratch));
        }
        while (lipschitz < 1 && !_stepLength.Accepts(_curvature));
        if (lipschitz >= 1)
            _stepLength.Accepts(Math.Min(_curvature, 1));

        Vectors.Combine(1, _next.Samples, -1, _current.Samples, ahead);
        var isUphill = _workspace.Team.Dot(_scratch, ahead) < 0;
        (_last, _current, _next) = (_current, _next, _last);
        Subgradient = lipschitz * Math.Sqrt(move);
        return new StepOutcome(Subgradient / Math.Sqrt(lipschitz), residual, isUphill);
    }

    /// <summary>Fills in what follows from an iterate's factors.</summary>
    private void Complete(Iterate iterate, Iterate before)
    {
        _source.ByLong.Sample(_workspace.Context, iterate.Factors.Weighted, iterate.Factors.Long, iterate.Samples);
        iterate.Square = Vectors.Dot(iterate.Factors.Values, iterate.Factors.Values);
        iterate.WithPrevious = InnerProduct(iterate.Factors, before.Factors);
    }

    /// <summary>The squared length of the step, from the factors' inner products, and the curvature that it met.</summary>
    private double SquaredMove(double momentum, double observedSquares)
    {
        var ahead = 1 + momentum;
        var move = _next.Square + (ahead * ahead * _current.Square) - (2 * ahead * _next.WithPrevious);
        if (momentum != 0)
        {
            var withLast = InnerProduct(_next.Factors, _last.Factors) - (ahead * _current.WithPrevious);
            move += momentum * ((momentum * _last.Square) + (2 * withLast));
        }

        // Those products cancel for a tiny step, whose length is then inferred from the last curvature that could be measured.
        move = _workspace.Team.Agree(move);
        if (move <= 1e-12 * _next.Square)
            return observedSquares / (_curvature = Math.Min(_stepLength.Lipschitz, Math.Max(_curvature, _stepLength.Lipschitz / 1.2)));
        _curvature = Math.Min(1, observedSquares / move);
        return move;
    }

    private double InnerProduct(Factors a, Factors b)
    {
        var room = _overlaps.Take(2 * a.Rank * b.Rank);
        var shortOverlap = new MatrixView(room[..(room.Length / 2)], a.Rank, b.Rank);
        var longOverlap = new MatrixView(room[(room.Length / 2)..], a.Rank, b.Rank);
        _workspace.Context.Multiply(a.Weighted, b.Weighted.T, shortOverlap);
        _workspace.Overlap(_workspace.Team, a.Long, b.Long, longOverlap);
        return Vectors.Dot(shortOverlap.Values, longOverlap.Values);
    }

    /// <summary>An iterate's factors, its observed cells, and its inner products with itself and with the iterate before it.</summary>
    private sealed class Iterate(Factors factors, double[] samples)
    {
        public Factors Factors => factors;

        public double[] Samples => samples;

        public double Square { get; set; }

        public double WithPrevious { get; set; }
    }
}
