using Falc.Interop;

namespace Falc.Models;

/// <summary>One run of a system: the signals that drive its state, those that reach its outputs directly, and the outputs.</summary>
internal sealed record Experiment(Matrix Drive, Matrix Direct, Matrix Outputs)
{
    public Experiment First(int samples) =>
        new(Algebra.Shifts(Drive, 0, 1, samples), Algebra.Shifts(Direct, 0, 1, samples), Algebra.Shifts(Outputs, 0, 1, samples));
}

/// <summary>
/// x[t] = A x[t − 1] + B drive[t] from rest, and y[t] = C x[t] + D direct[t]. Inputs, offsets and initial states are all signals here.
/// Its parameters are listed as B, D, a gain K that moves A to A + K · Feedback, and C, each by column.
/// </summary>
internal sealed record DrivenModel(Matrix A, Matrix B, Matrix C, Matrix D)
{
    public int Order => A.Rows;

    /// <summary>How many of the first parameters the outputs are linear in.</summary>
    public int LinearParameters => B.Values.Length + D.Values.Length;

    public int Parameters => LinearParameters + Gains + C.Values.Length;

    /// <summary>Feedback from the outputs reaches every nearby system. So does that from the states, which may be fewer.</summary>
    private Matrix Feedback => C.Rows < Order ? C : Algebra.Build(Order, Order, (i, j) => i == j ? 1 : 0);

    private int Gains => Order * Math.Min(Order, C.Rows);

    /// <summary>The states and the outputs, with a sample in each row.</summary>
    public (Matrix States, Matrix Outputs) Simulate(NativeContext context, Experiment experiment)
    {
        var states = context.Product(B.View, experiment.Drive.View.T);
        Propagate(A.Transpose(), states);
        var outputs = context.Product(states.View.T, C.View.T);
        Vectors.Add(1, context.Product(experiment.Direct.View, D.View.T).Values, outputs.Values);
        return (states.Transpose(), outputs);
    }

    /// <summary>The parameters that one output depends on, in rising order.</summary>
    public int[] ParametersOf(int output) =>
    [
        .. Enumerable.Range(0, B.Values.Length),
        .. Enumerable.Range(0, D.Columns).Select(signal => B.Values.Length + (signal * D.Rows) + output),
        .. Enumerable.Range(LinearParameters, Gains),
        .. Enumerable.Range(0, Order).Select(state => LinearParameters + Gains + (state * C.Rows) + output),
    ];

    /// <summary>Writes the derivatives of one output by its parameters: all, or the linear ones if the Jacobian ends there.</summary>
    public void Differentiate(NativeContext context, Experiment experiment, Matrix states, int output, Matrix jacobian)
    {
        var response = new Matrix(Order, jacobian.Rows);
        var row = C.Transpose().Column(output).ToArray();
        for (var signal = 0; signal < B.Columns; signal++)
            Respond(experiment.Drive.Column(signal), 0, signal * Order);
        experiment.Direct.Values.CopyTo(jacobian.Values[(B.Values.Length * jacobian.Rows)..]);
        var linear = B.Values.Length + D.Columns;
        if (jacobian.Columns == linear)
            return;
        var fedBack = context.Product(states.View, Feedback.View.T);
        for (var signal = 0; signal < fedBack.Columns; signal++)
            Respond(fedBack.Column(signal), 1, linear + (signal * Order));
        states.Values.CopyTo(jacobian.Values[((linear + Gains) * jacobian.Rows)..]);

        // One pass of the transposed system gives the output's response to a signal that enters at each state.
        void Respond(ReadOnlySpan<double> signal, int delay, int firstColumn)
        {
            if (Order == 0)
                return;
            var cells = response.Values;
            cells.Clear();
            for (var t = delay; t < signal.Length; t++)
            {
                for (var i = 0; i < row.Length; i++)
                    cells[(t * row.Length) + i] = row[i] * signal[t - delay];
            }

            Propagate(A, response);
            context.Copy(response.View.T, jacobian.View.ColumnRange(firstColumn, Order));
        }
    }

    /// <summary>The model after a step in its first parameters.</summary>
    public DrivenModel Moved(NativeContext context, double[] first)
    {
        var step = new double[Parameters];
        first.CopyTo(step, 0);
        var gain = Matrix.Wrap(step.AsMemory(LinearParameters, Gains), Order, Feedback.Rows);
        return new DrivenModel(
            Plus(A, context.Product(gain.View, Feedback.View).Values),
            Plus(B, step),
            Plus(C, step.AsSpan(LinearParameters + Gains)),
            Plus(D, step.AsSpan(B.Values.Length)));
    }

    private static Matrix Plus(Matrix matrix, ReadOnlySpan<double> step)
    {
        var sum = new Matrix(matrix.Rows, matrix.Columns);
        Vectors.Combine(1, matrix.Values, 1, step[..sum.Values.Length], sum.Values);
        return sum;
    }

    /// <summary>Adds to each column in turn a matrix, given as its transpose, times the column before.</summary>
    private static void Propagate(Matrix transposed, Matrix states)
    {
        // A decaying state would end among the subnormal numbers, whose arithmetic is many times slower.
        const double vanishing = 1e-100;
        var order = transposed.Rows;
        var a = transposed.Values;
        var cells = states.Values;
        for (var start = order; start < cells.Length; start += order)
        {
            var before = cells.Slice(start - order, order);
            for (var i = 0; i < order; i++)
            {
                var row = a.Slice(i * order, order);
                var sum = cells[start + i];
                for (var j = 0; j < row.Length; j++)
                    sum += row[j] * before[j];
                cells[start + i] = Math.Abs(sum) < vanishing ? 0 : sum;
            }
        }
    }
}
