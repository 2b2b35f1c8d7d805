using Falc.Models;
using Falc.Solver;

namespace Falc;

/// <summary>
/// Finds a linear system with any number of inputs and outputs, and chooses the noise and the order from the data. A nuclear-norm
/// problem gives the dynamics and a local refit follows. The proof covers the convex solve alone. A warm start is not used.
/// </summary>
public static class SystemIdentification
{
    /// <summary>Fits the first three quarters of the records, and tests the model on the rest.</summary>
    /// <param name="outputs">A sample in each row and an output in each column, evenly spaced in time.</param>
    /// <param name="inputs">The inputs at the same times.</param>
    /// <param name="order">The number of states; null to choose it.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops with the best model so far.</param>
    public static IdentificationResult FromRecords(
        Matrix outputs, Matrix inputs, int? order = null, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var run = new Run((options ?? TaskOptions.Defaults) with { WarmStart = null }, cancellationToken);
        Require.Cells(outputs, nameof(outputs));
        Require.Cells(inputs, nameof(inputs));
        Require.That(
            inputs.Rows == outputs.Rows,
            nameof(inputs),
            $"The inputs have {inputs.Rows} rows and the outputs {outputs.Rows}. Both need one row for each sample.");
        return RecordIdentification.Solve(run, outputs, inputs, order);
    }

    /// <summary>Fits all samples of an impulse response, which at time k, from 0, is C · Aᵏ · B.</summary>
    /// <param name="response">A sample in each row. The columns list all outputs for each input in turn.</param>
    /// <param name="inputCount">The number of inputs.</param>
    /// <param name="order">The number of states; null to choose it.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops with the best model so far.</param>
    public static IdentificationResult FromImpulseResponse(
        Matrix response,
        int inputCount = 1,
        int? order = null,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        using var run = new Run((options ?? TaskOptions.Defaults) with { WarmStart = null }, cancellationToken);
        Require.Cells(response, nameof(response));
        Require.That(
            inputCount > 0 && response.Columns % inputCount == 0,
            nameof(inputCount),
            $"The response has {response.Columns} columns, and each of {inputCount} inputs needs one for each output.");
        return ImpulseIdentification.Solve(run, response, inputCount, order);
    }
}

/// <summary>The model x[t + 1] = A x[t] + B u[t] + StateOffset, y[t] = C x[t] + D u[t] + OutputOffset, in the data's units.</summary>
public sealed class IdentificationResult : SolverResult
{
    internal IdentificationResult(Run run, Outcome outcome)
        : base(run, outcome, null)
    {
    }

    /// <summary>The state matrix, whose eigenvalues are the poles.</summary>
    public Matrix A { get; internal init; } = null!;

    /// <summary>The input matrix.</summary>
    public Matrix B { get; internal init; } = null!;

    /// <summary>The output matrix.</summary>
    public Matrix C { get; internal init; } = null!;

    /// <summary>The direct term. It is zero for an impulse response, as are the offsets and the initial state.</summary>
    public Matrix D { get; internal init; } = null!;

    /// <summary>The number of states.</summary>
    public int Order => A.Rows;

    /// <summary>The state at the first sample.</summary>
    public IReadOnlyList<double> InitialState { get; internal init; } = [];

    /// <summary>The constant in the state's equation.</summary>
    public IReadOnlyList<double> StateOffset { get; internal init; } = [];

    /// <summary>The constant in the outputs' equation.</summary>
    public IReadOnlyList<double> OutputOffset { get; internal init; } = [];

    /// <summary>The model's outputs from the inputs alone, or its impulse response, in the shape of the data.</summary>
    public Matrix Simulated { get; internal init; } = null!;

    /// <summary>How many of the last samples took no part in the fit. With none, all samples are used to judge it.</summary>
    public int HeldOutSamples { get; internal init; }

    /// <summary>
    /// For each column, 1 − ‖measured − simulated‖ / ‖measured − level‖ on the held-out samples. The level is the mean of the fitted
    /// samples, or zero for an impulse response.
    /// </summary>
    public IReadOnlyList<double> Fit { get; internal init; } = [];

    /// <summary>For each column, the root mean square of measured − simulated on the same samples.</summary>
    public IReadOnlyList<double> Noise { get; internal init; } = [];
}
