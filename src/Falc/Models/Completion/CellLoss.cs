using System.Numerics;
using Falc.Interop;
using Falc.Spread;

namespace Falc.Models;

/// <summary>
/// The smooth part of completion's subproblem: half the squared distance of v = samples − data + multiplier from the noise ball.
/// The multiplier is held as λθ. With a weight w in place of the ball, the problem is ‖X‖* + ‖samples − data‖² / (2 w), and the
/// smooth part is the envelope of those squares.
/// </summary>
internal sealed class CellLoss
{
    private readonly Team _team;
    private readonly double[] _data;
    private readonly double _radius;
    private readonly double _weight;
    private double[] _next;

    public CellLoss(Team team, ReadOnlySpan<double> values, double unit, double noise, double weight)
    {
        _data = LargeArrays.Uninitialized<double>(values.Length);
        _next = LargeArrays.Uninitialized<double>(values.Length);
        _team = team;
        _radius = noise / unit;
        _weight = weight / unit;
        Multiplier = LargeArrays.Zeros(values.Length);
        Vectors.Scale(1 / unit, values, _data);
        DataSize = team.Norm(_data);
    }

    public double[] Data => _data;

    public double DataSize { get; }

    public double[] Multiplier { get; private set; }

    /// <summary>The gradient that <see cref="Pull"/> found last. A step may overwrite it.</summary>
    public double[] Gradient => _next;

    /// <summary>That gradient's share of v. The rest is noise.</summary>
    public double Share { get; private set; }

    /// <summary>The dual objective along the multiplier.</summary>
    public DualRay Dual()
    {
        var length = _radius + _weight > 0 ? _team.Norm(Multiplier) : 0;
        return new DualRay(-_team.Dot(Multiplier, _data) - (_radius * length), _weight * length * length / 2);
    }

    /// <summary>What the misfit adds to the objective.</summary>
    public double Cost(double[] samples)
    {
        if (_weight == 0)
            return 0;
        Vectors.Combine(1, samples, -1, _data, _next);
        return _team.Dot(_next, _next) / (2 * _weight);
    }

    /// <summary>
    /// Finds the gradient, v − project(v). Returns the length of the constraint residual, which is the gradient less the multiplier,
    /// and that residual's product with the gradient.
    /// </summary>
    public (double Residual, double Overlap) Pull(double[] samples, double penalty)
    {
        Share = _radius > 0 ? Math.Max(0, 1 - (_radius / Math.Sqrt(Pass(samples, 1).Squares))) : penalty / (penalty + _weight);
        var (_, residualSquares, overlap) = Pass(samples, Share);
        return (Math.Sqrt(residualSquares), overlap);
    }

    /// <summary>Makes the gradient the multiplier.</summary>
    public void Advance() => (Multiplier, _next) = (_next, Multiplier);

    private (double Squares, double ResidualSquares, double Overlap) Pass(double[] samples, double share)
    {
        var multiplier = Multiplier;
        Vector<double> squares = default, residualSquares = default, overlap = default;
        var k = 0;
        for (; k + Vector<double>.Count <= samples.Length; k += Vector<double>.Count)
        {
            var before = new Vector<double>(multiplier, k);
            var gradient = share * (new Vector<double>(samples, k) - new Vector<double>(_data, k) + before);
            gradient.CopyTo(_next, k);
            squares += gradient * gradient;
            residualSquares += (gradient - before) * (gradient - before);
            overlap += gradient * (gradient - before);
        }

        var sums = (Squares: Vector.Sum(squares), ResidualSquares: Vector.Sum(residualSquares), Overlap: Vector.Sum(overlap));
        for (; k < samples.Length; k++)
        {
            var gradient = _next[k] = share * (samples[k] - _data[k] + multiplier[k]);
            sums.Squares += gradient * gradient;
            sums.ResidualSquares += (gradient - multiplier[k]) * (gradient - multiplier[k]);
            sums.Overlap += gradient * (gradient - multiplier[k]);
        }

        return _team.SumFields(sums);
    }
}
