using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>Poses the order search for records of inputs and outputs, and brings its model back to their units.</summary>
internal static class RecordIdentification
{
    /// <summary>The last of this many parts of the record is held out.</summary>
    private const int Parts = 4;

    /// <summary>A longer horizon shows slow poles better. Its cost grows with the square of horizon × channels, which is bounded.</summary>
    private const int LongestHorizon = 40;
    private const int ShortestHorizon = 3;
    private const int MostShiftedChannels = 160;

    /// <summary>The projections need this many samples for each regressor, or they would fit the noise.</summary>
    private const int SamplesPerRegressor = 3;

    /// <summary>Enough for drifting or resonant disturbances, which would otherwise be taken for states.</summary>
    private const int NoiseLags = 4;

    /// <summary>No output is weighted as if its noise were below this share of its spread, lest it hide the others.</summary>
    private const double LeastNoise = 1e-2;

    public static IdentificationResult Solve(Run run, Matrix outputs, Matrix inputs, int? order)
    {
        var fitted = outputs.Rows - (outputs.Rows / Parts);
        var horizon = Horizon(outputs, inputs, fitted);
        var context = run.Workspace.Context;
        var (u, y) = (Channels.Standard(inputs, fitted), Channels.Standard(outputs, fitted));
        var (instruments, noise) = Instruments(context, u.Values, y.Values, horizon, fitted - (2 * horizon) + 1);
        y = y.Weighted([.. noise.Select(level => noise.Min() / level)]);

        var count = inputs.Columns;
        var direct = Algebra.Build(inputs.Rows, count + 1, (t, k) => k < count ? u.Values[t, k] : 1);
        var drive = Algebra.Build(inputs.Rows, count + 2, (t, k) => k > count ? (t == 0 ? 1 : 0) : t > 0 ? direct[t - 1, k] : 0);
        var whole = new Experiment(drive, direct, y.Values);
        var hankel = new ProjectedHankel(outputs.Columns, 1, horizon, instruments);
        var (model, outcome) = new OrderSearch(run, hankel, [whole.First(fitted)], NoiseLags).Solve(order);

        var scaled = model.Simulate(context, whole).Outputs;
        var simulated = Algebra.Build(outputs.Rows, outputs.Columns, (t, k) => y.Means[k] + (y.Scales[k] * scaled[t, k]));
        var (fits, errors) = IdentificationChecks.Compare(outputs, simulated, y.Means, y.Scales, fitted);
        IdentificationChecks.WarnOfInputs(run, Algebra.Shifts(u.Values, 0, 1, fitted), model.Order);
        IdentificationChecks.WarnOfModel(
            run,
            model.A,
            fits,
            "Look for a missing input, a long delay, a nonlinearity or a change in the system, or excite it more strongly.");

        var b = Algebra.Build(model.Order, count, (i, k) => model.B[i, k] / u.Scales[k]);
        var d = Algebra.Build(outputs.Columns, count, (i, k) => y.Scales[i] * model.D[i, k] / u.Scales[k]);
        double AtMeans(Matrix gains, int row) => u.Means.Select((mean, k) => gains[row, k] * mean).Sum();
        return new IdentificationResult(run, outcome)
        {
            A = model.A,
            B = b,
            C = Algebra.Build(outputs.Columns, model.Order, (i, k) => y.Scales[i] * model.C[i, k]),
            D = d,
            InitialState = model.B.Column(count + 1).ToArray(),
            StateOffset = [.. Enumerable.Range(0, model.Order).Select(i => model.B[i, count] - AtMeans(b, i))],
            OutputOffset = [.. y.Means.Select((mean, i) => mean + (y.Scales[i] * model.D[i, count]) - AtMeans(d, i))],
            Simulated = simulated,
            HeldOutSamples = outputs.Rows - fitted,
            Fit = fits,
            Noise = errors,
        };
    }

    private static int Horizon(Matrix outputs, Matrix inputs, int fitted)
    {
        // A step of the horizon adds a past and a future copy of the inputs and a past one of the outputs, and loses two samples.
        var perStep = (SamplesPerRegressor * ((2 * inputs.Columns) + outputs.Columns)) + 2;
        var needed = ((ShortestHorizon * perStep * Parts) + Parts - 2) / (Parts - 1);
        Require.That(
            outputs.Rows >= needed,
            nameof(outputs),
            $"The records have {outputs.Rows} samples of {inputs.Columns} inputs and {outputs.Columns} outputs, which need at least "
            + $"{needed}. Each row must be a sample, and each column a channel.");
        var channels = inputs.Columns + outputs.Columns;
        var horizon = Math.Min(fitted / perStep, Math.Clamp(MostShiftedChannels / channels, ShortestHorizon, LongestHorizon));
        MemoryBudget.RequireCells((long)fitted * horizon * channels, copies: 6, $"Identifying a system from {outputs.Rows} samples");
        return horizon;
    }

    /// <summary>
    /// A basis of what the past inputs and outputs hold beyond the future inputs and a constant, and each output's error when it is
    /// predicted from all of those.
    /// </summary>
    private static (Matrix Instruments, double[] Noise) Instruments(NativeContext context, Matrix u, Matrix y, int horizon, int length)
    {
        var constant = Algebra.Build(length, 1, (_, _) => 1);
        var future = context.Orthonormal(Algebra.Beside(Algebra.Shifts(u, horizon, horizon, length), constant));
        var past = Algebra.Shifts(Algebra.Beside(u, y), 0, horizon, length);
        context.RemoveSpan(future, past);
        var instruments = context.Orthonormal(past);
        context.RemoveSpan(future, instruments);
        var next = Algebra.Shifts(y, horizon, 1, length);
        context.RemoveSpan(Algebra.Beside(future, instruments), next);

        // Empty instruments keep the matrix as wide as the past, also where exact data or poor inputs span less.
        return (
            Algebra.Beside(instruments, new Matrix(length, past.Columns - instruments.Columns)),
            [.. Enumerable.Range(0, y.Columns).Select(k => Math.Max(LeastNoise, Channels.Size(next.Column(k))))]);
    }
}
