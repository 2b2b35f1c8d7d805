using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// Refits a model by Levenberg-Marquardt steps on its simulation errors, to a local maximum of their likelihood. Each channel has a
/// variance of its own and, where <paramref name="noiseLags"/> is positive, an autoregression that whitens it.
/// </summary>
internal sealed class ErrorRefit(Run run, Experiment[] experiments, int noiseLags)
{
    private const int MostSteps = 60;

    /// <summary>A gain in twice the log-likelihood that is far below the 1 that a useless parameter brings.</summary>
    private const double LeastGain = 0.02;

    /// <summary>A fit that only serves to compare orders ends at a step that lowers the variances by less than this share.</summary>
    private const double RoughGain = 2e-4;

    /// <summary>The least damping just covers the rounding error of the normal equations. At the most, a step is all but zero.</summary>
    private const double LeastDamping = 1e-12;
    private const double FirstDamping = 1e-6;
    private const double MostDamping = 1e4;
    private const double DampingFactor = 10;

    /// <summary>Errors below a millionth of a channel's spread count as none, so that exact data gets no states for its rounding.</summary>
    private const double LeastVariance = 1e-12;

    /// <summary>Each variance is raised by this share of their mean, so that an exact channel cannot take all the weight.</summary>
    private const double SharedVariance = 1e-4;

    private NativeContext Context => run.Workspace.Context;

    private bool IsStopped => run.Limit is SolverStatus.Cancelled or SolverStatus.TimeLimit;

    private double Cells => (double)experiments.Length * experiments[0].Outputs.Values.Length;

    /// <summary>Roughly the best model near given dynamics, and its Bayesian information criterion.</summary>
    public (DrivenModel Model, double Criterion) From(Matrix a, Matrix c)
    {
        var (drive, direct, _) = experiments[0];
        var start = new DrivenModel(a, new Matrix(a.Rows, drive.Columns), c, new Matrix(c.Rows, direct.Columns));

        // Whitening waits for the plain fit, since it would hide the slow errors of a poor start.
        var fit = Descend(Linear(Measure(start, 0)), RoughGain * Cells);
        if (noiseLags > 0)
            fit = Descend(Measure(fit.Model, noiseLags), RoughGain * Cells);
        var free = fit.Model.LinearParameters + c.Values.Length;
        return (fit.Model, fit.Deviance + (free * Math.Log(Cells)));
    }

    /// <summary>Takes a rough model the rest of the way.</summary>
    public DrivenModel Finish(DrivenModel model) => Descend(Measure(model, noiseLags), LeastGain).Model;

    /// <summary>Subtracts from each sample its prediction from those before. The first, which have too few, become zero.</summary>
    private static void Whiten(Span<double> signal, double[] filter, double[] scratch)
    {
        signal.CopyTo(scratch);
        for (var k = 0; k < filter.Length; k++)
            Vectors.Add(-filter[k], scratch.AsSpan(k, signal.Length - filter.Length), signal[filter.Length..]);
        signal[..filter.Length].Clear();
    }

    private Fit Descend(Fit fit, double leastGain)
    {
        var damping = FirstDamping;
        for (var step = 0; step < MostSteps && double.IsFinite(fit.Deviance) && !IsStopped; step++)
        {
            var (gram, slope) = NormalEquations(fit, fit.Model.Parameters);
            var before = fit;
            for (; fit == before && damping <= MostDamping; damping *= fit == before ? DampingFactor : 1 / DampingFactor)
            {
                damping = Math.Max(damping, LeastDamping);
                if (Context.SolveDamped(gram, slope, damping) is not { } change)
                    continue;
                var trial = Measure(fit.Model.Moved(Context, change), fit.Lags);

                // A step in a slow pole often fails only because the gains that go with it curve away.
                trial = trial.Deviance < fit.Deviance ? trial : Linear(trial);
                fit = trial.Deviance < fit.Deviance ? trial : fit;
            }

            if (before.Deviance - fit.Deviance < leastGain)
                break;
        }

        return fit;
    }

    /// <summary>The fit with the best B and D for the same A and C.</summary>
    private Fit Linear(Fit fit)
    {
        if (!double.IsFinite(fit.Deviance))
            return fit;
        var (gram, slope) = NormalEquations(fit, fit.Model.LinearParameters);
        return Context.SolveDamped(gram, slope, LeastDamping) is { } change ? Measure(fit.Model.Moved(Context, change), fit.Lags) : fit;
    }

    private Fit Measure(DrivenModel model, int lags)
    {
        var channels = new List<Channel>();
        foreach (var experiment in experiments)
        {
            var (states, simulated) = model.Simulate(Context, experiment);
            for (var output = 0; output < simulated.Columns; output++)
            {
                var errors = new double[simulated.Rows];
                Vectors.Combine(1, experiment.Outputs.Column(output), -1, simulated.Column(output), errors);
                if (!Require.IsFinite(errors) || !Units.IsModerate(Math.Max(1, Vectors.Largest(errors))))
                    return new Fit(model, lags, [], double.PositiveInfinity);
                var filter = Autoregression(errors, lags);
                Whiten(errors, filter, new double[errors.Length]);
                channels.Add(new Channel(experiment, states, output, filter, errors, Vectors.Dot(errors, errors) / errors.Length));
            }
        }

        var floor = LeastVariance + (SharedVariance * channels.Average(channel => channel.Variance));
        Channel[] floored = [.. channels.Select(channel => channel with { Variance = channel.Variance + floor })];
        return new Fit(model, lags, floored, floored.Sum(channel => (channel.Errors.Length - lags) * Math.Log(channel.Variance)));
    }

    private double[] Autoregression(double[] errors, int lags)
    {
        var past = Algebra.Shifts(Matrix.Wrap(errors, errors.Length, 1), 0, lags + 1, errors.Length - lags);
        var gram = Context.Product(past.View.T, past.View);
        return Context.SolveDamped(gram, gram.Column(lags)[..lags], FirstDamping) ?? new double[lags];
    }

    private (Matrix Gram, double[] Slope) NormalEquations(Fit fit, int parameters)
    {
        var (gram, slope) = (new Matrix(parameters, parameters), new double[parameters]);
        int[] Places(int output) => Array.FindAll(fit.Model.ParametersOf(output), place => place < parameters);
        var jacobian = Matrix.Uninitialized(experiments[0].Outputs.Rows, Places(0).Length);
        var scratch = new double[jacobian.Rows];
        foreach (var channel in fit.Channels)
        {
            var places = Places(channel.Output);
            fit.Model.Differentiate(Context, channel.Experiment, channel.States, channel.Output, jacobian);
            for (var k = 0; k < places.Length; k++)
            {
                Whiten(jacobian.Column(k), channel.Filter, scratch);
                slope[places[k]] += Vectors.Dot(jacobian.Column(k), channel.Errors) / channel.Variance;
            }

            var part = Context.Product(jacobian.View.T, jacobian.View).Values;
            for (var cell = 0; cell < part.Length; cell++)
                gram[places[cell % places.Length], places[cell / places.Length]] += part[cell] / channel.Variance;
        }

        return (gram, slope);
    }

    /// <summary>One output of one experiment, with its whitened errors.</summary>
    private sealed record Channel(Experiment Experiment, Matrix States, int Output, double[] Filter, double[] Errors, double Variance);

    /// <summary>A model with minus twice its log-likelihood, less a constant. That is infinite where the simulation blows up.</summary>
    private sealed class Fit(DrivenModel model, int lags, Channel[] channels, double deviance)
    {
        public DrivenModel Model => model;

        public int Lags => lags;

        public Channel[] Channels => channels;

        public double Deviance => deviance;
    }
}
