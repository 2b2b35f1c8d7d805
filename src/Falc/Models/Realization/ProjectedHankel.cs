using Falc.Interop;
using Falc.Operators;
using Falc.Solver;

namespace Falc.Models;

/// <summary>
/// Maps outputs, with a sample in each row, to their block Hankel matrix times orthonormal instruments. The columns of the result
/// span the system's observability matrix, so its rank is the order. Several experiments, side by side, give blocks side by side.
/// </summary>
/// <param name="outputs">The number of outputs.</param>
/// <param name="experiments">The number of experiments.</param>
/// <param name="horizon">The number of block rows.</param>
/// <param name="instruments">One row for each column of the Hankel matrix.</param>
internal sealed class ProjectedHankel(int outputs, int experiments, int horizon, Matrix instruments)
    : Operator(horizon * outputs * instruments.Columns * experiments, (instruments.Rows + horizon - 1) * outputs * experiments)
{
    /// <summary>The multiply-adds of a dense product in a nanosecond, roughly.</summary>
    private const double ProductSpeed = 8;

    public int Outputs => outputs;

    public int Horizon => horizon;

    public int Height => horizon * outputs;

    public int Width => instruments.Columns * experiments;

    public int Samples => instruments.Rows + horizon - 1;

    public override double Work => (double)Rows * instruments.Rows / ProductSpeed;

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        var length = instruments.Rows;
        var shifted = new MatrixView(workspace.Scratch(this, length * Height), length, Height);
        for (var experiment = 0; experiment < experiments; experiment++)
        {
            for (var row = 0; row < Height; row++)
                x.Slice(Start(experiment, row), length).CopyTo(shifted.Values[(row * length)..]);
            var block = new MatrixView(destination, Height, Width).ColumnRange(experiment * instruments.Columns, instruments.Columns);
            workspace.Context.Multiply(shifted.T, instruments.View, block);
        }
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        var length = instruments.Rows;
        var shifted = new MatrixView(workspace.Scratch(this, length * Height), length, Height);
        destination.Clear();
        for (var experiment = 0; experiment < experiments; experiment++)
        {
            var block = MatrixView.Input(y, Height, Width).ColumnRange(experiment * instruments.Columns, instruments.Columns);
            workspace.Context.Multiply(instruments.View, block.T, shifted);
            for (var row = 0; row < Height; row++)
                Vectors.Add(1, shifted.Values.Slice(row * length, length), destination.Slice(Start(experiment, row), length));
        }
    }

    private int Start(int experiment, int row) => (((experiment * outputs) + (row % outputs)) * Samples) + (row / outputs);
}
