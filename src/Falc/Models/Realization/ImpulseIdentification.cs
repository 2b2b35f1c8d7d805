using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>Poses the order search for impulse responses, one experiment for each input, and restores their units.</summary>
internal static class ImpulseIdentification
{
    /// <summary>With fewer, the Hankel matrix has no room for both a state and the noise.</summary>
    private const int FewestSamples = 6;

    /// <summary>The Hankel matrix's sides are kept near these, since each step decomposes it.</summary>
    private const int MostRows = 80;
    private const int MostColumns = 240;
    private const int ShortestHorizon = 3;

    /// <summary>Scaling by outputs and by inputs in turn settles within a few passes.</summary>
    private const int BalancingPasses = 5;

    public static IdentificationResult Solve(Run run, Matrix response, int inputs, int? order)
    {
        var (samples, outputs) = (response.Rows, response.Columns / inputs);
        Require.That(
            samples >= FewestSamples, nameof(response), $"The response has {samples} samples, one in each row, and needs {FewestSamples}.");
        var (outputScales, inputScales) = Balance(response, outputs, inputs);
        Experiment[] experiments = [.. Enumerable.Range(0, inputs).Select(input => new Experiment(
            Algebra.Build(samples, inputs, (t, k) => t == 0 && k == input ? 1 : 0),
            new Matrix(samples, 0),
            Algebra.Build(samples, outputs, (t, k) => response[t, (input * outputs) + k] / outputScales[k] / inputScales[input])))];

        var horizon = Math.Max(ShortestHorizon, Math.Min(samples / 2, MostRows / outputs));
        var hankel = new ProjectedHankel(outputs, inputs, horizon, Instruments(run, experiments, samples - horizon + 1));
        var (model, outcome) = new OrderSearch(run, hankel, experiments, noiseLags: 0).Solve(order);

        var scaled = Array.ConvertAll(experiments, experiment => model.Simulate(run.Workspace.Context, experiment).Outputs);
        double[] units = [.. inputScales.SelectMany(input => outputScales.Select(output => input * output))];
        var simulated = Algebra.Build(samples, response.Columns, (t, k) => scaled[k / outputs][t, k % outputs] * units[k]);
        var (fits, errors) = IdentificationChecks.Compare(response, simulated, new double[response.Columns], units, 0);
        IdentificationChecks.WarnOfModel(
            run, model.A, fits, "It may be mostly noise. Otherwise check the number of inputs, and leave out a direct feedthrough sample.");
        return new IdentificationResult(run, outcome)
        {
            A = model.A,
            B = Algebra.Build(model.Order, inputs, (i, k) => model.B[i, k] * inputScales[k]),
            C = Algebra.Build(outputs, model.Order, (i, k) => model.C[i, k] * outputScales[i]),
            D = new Matrix(outputs, inputs),
            InitialState = new double[model.Order],
            StateOffset = new double[model.Order],
            OutputOffset = new double[outputs],
            Simulated = simulated,
            Fit = fits,
            Noise = errors,
        };
    }

    /// <summary>The Hankel matrix's own columns where they are few, and else a basis of the responses' first shifts.</summary>
    private static Matrix Instruments(Run run, Experiment[] experiments, int length)
    {
        var width = Math.Max(ShortestHorizon, MostColumns / experiments.Length);
        if (length <= width)
            return Algebra.Build(length, length, (t, k) => t == k ? 1 : 0);
        var all = experiments.Select(experiment => experiment.Outputs).Aggregate(Algebra.Beside);
        var shifts = Math.Clamp(width / all.Columns, 1, all.Rows - length + 1);
        var basis = run.Workspace.Context.Orthonormal(Algebra.Shifts(all, 0, shifts, length));
        return Algebra.Beside(basis, new Matrix(length, (shifts * all.Columns) - basis.Columns));
    }

    /// <summary>A unit for each output and each input, in which the responses of every one of them are of about the same size.</summary>
    private static (double[] Outputs, double[] Inputs) Balance(Matrix response, int outputs, int inputs)
    {
        var sizes = Algebra.Build(outputs, inputs, (i, k) => Vectors.Norm(response.Column((k * outputs) + i)));
        var (byOutput, byInput) = (new double[outputs], Enumerable.Repeat(1.0, inputs).ToArray());
        for (var pass = 0; pass < BalancingPasses; pass++)
        {
            for (var i = 0; i < outputs; i++)
                byOutput[i] = Channels.Size([.. byInput.Select((scale, k) => sizes[i, k] / scale / Math.Sqrt(response.Rows))]);
            for (var k = 0; k < inputs; k++)
                byInput[k] = Channels.Size([.. byOutput.Select((scale, i) => sizes[i, k] / scale / Math.Sqrt(response.Rows))]);
        }

        return (byOutput, byInput);
    }
}
