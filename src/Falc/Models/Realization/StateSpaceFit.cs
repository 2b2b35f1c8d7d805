using Falc.Interop;
using Falc.Solver;
using Falc.Spectral;

namespace Falc.Models;

/// <summary>A model with impulse response C Aᵏ B, and its largest error on the samples.</summary>
internal sealed record StateSpaceModel(Matrix A, Matrix B, Matrix C, double Error);

/// <summary>
/// Fits a model of one order to an impulse response. The Hankel matrix's leading singular vectors give a first model (Kung's
/// method). The nuclear norm has shrunk it to the edge of the noise, so Gauss-Newton steps then centre it on the samples, with
/// weights that grow on the worst ones (Lawson's method) to lower the largest error.
/// </summary>
internal sealed class StateSpaceFit
{
    private const int Rounds = 60;
    private const int PlainRounds = 6;
    private const int OrdersAfterALimit = 8;
    private readonly Workspace _workspace;
    private readonly double[] _samples;
    private readonly int _order;
    private readonly FullSvd _solver;

    private StateSpaceFit(Workspace workspace, double[] samples, int order)
    {
        _workspace = workspace;
        _samples = samples;
        _order = order;
        _solver = new FullSvd(workspace, samples.Length, 2 * order);
    }

    /// <summary>The model of the lowest order that comes within the allowed error, or failing that the nearest one.</summary>
    public static StateSpaceModel Smallest(Run run, LowRankMatrix hankel, double[] samples, double allowed)
    {
        var unit = Units.For(Vectors.Largest(samples));
        Vectors.Scale(1 / unit, samples, samples);
        var best = new StateSpaceModel(new Matrix(0, 0), new Matrix(0, 1), new Matrix(1, 0), Vectors.Largest(samples));
        for (var order = 1; order <= hankel.Rank && best.Error * unit > allowed; order++)
        {
            using var workspace = new Workspace(1);
            var fit = new StateSpaceFit(workspace, samples, order);
            var model = fit.Refine(fit.FromHankel(hankel, unit), allowed / unit);
            best = model.Error < best.Error ? model : best;
            if (run.Limit is SolverStatus.Cancelled or SolverStatus.TimeLimit && order >= OrdersAfterALimit)
                break;
        }

        Vectors.Scale(unit, best.C.Values, best.C.Values);
        return best with { Error = best.Error * unit };
    }

    private StateSpaceModel FromHankel(LowRankMatrix hankel, double unit)
    {
        var a = new Matrix(_order, _order);
        var b = new Matrix(_order, 1);
        var c = new Matrix(1, _order);
        var observability = Matrix.FromColumnMajor(hankel.U.Values[..(hankel.U.Rows * _order)], hankel.U.Rows, _order);
        for (var k = 0; k < _order; k++)
        {
            var root = Math.Sqrt(hankel.SingularValues[k] / unit);
            Vectors.Scale(root, observability.Column(k), observability.Column(k));
            b[k, 0] = root * hankel.V[0, k];
            c[0, k] = observability[0, k];
        }

        // Each row of the observability matrix is the one above it times A.
        var above = FullSvd.Of(_workspace, observability.View.RowRange(0, observability.Rows - 1));
        for (var k = 0; k < _order; k++)
            above.LeastSquares(observability.Column(k)[1..]).CopyTo(a.Column(k));
        return new StateSpaceModel(a, b, c, double.PositiveInfinity);
    }

    private StateSpaceModel Refine(StateSpaceModel model, double allowed)
    {
        var weights = Array.ConvertAll(_samples, _ => 1.0);
        var (states, errors) = Simulate(model);
        var best = model with { Error = LargestOf(errors) };
        for (var round = 1; round <= Rounds && double.IsFinite(best.Error); round++)
        {
            var step = GaussNewton(states, errors, weights);
            for (var share = 1.0; share > 1e-3; share /= 4)
            {
                var trial = Moved(model, step, share);
                var (trialStates, trialErrors) = Simulate(trial);
                if (Weighted(trialErrors, weights) <= Weighted(errors, weights))
                {
                    model = trial;
                    states = trialStates;
                    errors = trialErrors;
                    break;
                }
            }

            best = LargestOf(errors) < best.Error ? model with { Error = LargestOf(errors) } : best;
            if (round < PlainRounds)
                continue;

            // A weighted mean of the errors at its minimum is no more than the largest error of any nearby model.
            if (best.Error <= allowed || Weighted(errors, weights) > 1.2 * allowed * Vectors.Norm(weights))
                break;
            for (var t = 0; t < weights.Length; t++)
                weights[t] *= Math.Sqrt(Math.Max(Math.Abs(errors[t]) / LargestOf(errors), 1e-3));
            Vectors.Scale(1 / Vectors.Largest(weights), weights, weights);
        }

        return best;
    }

    /// <summary>The step in C and in a feedback row f, which moves A to A + B f and so can place the poles anywhere.</summary>
    private double[] GaussNewton(Matrix states, double[] errors, double[] weights)
    {
        var count = _samples.Length;
        var jacobian = new Matrix(count, 2 * _order);
        var response = new double[count];
        Vectors.Combine(1, _samples, -1, errors, response);
        for (var k = 0; k < _order; k++)
        {
            for (var t = 0; t < count; t++)
            {
                jacobian[t, k] = states[k, t];
                Vectors.Add(states[k, t], response.AsSpan(0, count - t - 1), jacobian.Column(_order + k)[(t + 1)..]);
            }
        }

        for (var k = 0; k < jacobian.Columns; k++)
            Vectors.Multiply(1, weights, jacobian.Column(k), jacobian.Column(k));
        if (!Require.IsFinite(jacobian.Values))
            return new double[2 * _order];
        _solver.Decompose(jacobian.View);
        Vectors.Multiply(1, weights, errors, response);
        return _solver.LeastSquares(response, tolerance: 1e-10);
    }

    private StateSpaceModel Moved(StateSpaceModel model, double[] step, double share)
    {
        var a = new Matrix(_order, _order);
        var c = new Matrix(1, _order);
        Vectors.Combine(1, model.C.Values, share, step.AsSpan(0, _order), c.Values);
        for (var k = 0; k < _order; k++)
            Vectors.Combine(1, model.A.Column(k), share * step[_order + k], model.B.Values, a.Column(k));
        return model with { A = a, C = c };
    }

    /// <summary>The state at each time, and each sample less the model's response.</summary>
    private (Matrix States, double[] Errors) Simulate(StateSpaceModel model)
    {
        var states = new Matrix(_order, _samples.Length);
        var errors = new double[_samples.Length];
        model.B.Values.CopyTo(states.Column(0));
        for (var t = 0; t < errors.Length; t++)
        {
            if (t > 0)
                _workspace.Context.Apply(model.A.View, states.Column(t - 1), states.Column(t));
            errors[t] = _samples[t] - Vectors.Dot(model.C.Values, states.Column(t));
        }

        return (states, errors);
    }

    private static double LargestOf(double[] errors) => Require.IsFinite(errors) ? Vectors.Largest(errors) : double.PositiveInfinity;

    private static double Weighted(double[] errors, double[] weights)
    {
        var weighted = new double[errors.Length];
        Vectors.Multiply(1, weights, errors, weighted);
        return Vectors.Norm(weighted);
    }
}
