using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>A row for each pixel of an image, with its steps to the next pixel down and across. They are zero at the far edges.</summary>
internal sealed class GradientOperator(int height, int width) : Operator(2 * height * width, height * width)
{
    public override int? OutputRows => Columns;

    public override double CellCount => 2.0 * Rows;

    public override void ListCells(Workspace workspace, Action<int, int, double> add)
    {
        for (var pixel = 0; pixel < Columns; pixel++)
        {
            if ((pixel + 1) % height != 0)
                AddStep(pixel, pixel, pixel + 1);
            if (pixel + height < Columns)
                AddStep(Columns + pixel, pixel, pixel + height);
        }

        void AddStep(int row, int from, int to)
        {
            add(row, from, -1);
            add(row, to, 1);
        }
    }

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination)
    {
        Vectors.Combine(1, x[1..], -1, x[..^1], destination[..(Columns - 1)]);
        for (var column = 1; column <= width; column++)
            destination[(column * height) - 1] = 0;
        Vectors.Combine(1, x[height..], -1, x[..^height], destination[Columns..^height]);
        destination[^height..].Clear();
    }

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination)
    {
        destination[..height].Clear();
        y[Columns..^height].CopyTo(destination[height..]);
        Vectors.Add(-1, y[Columns..^height], destination[..^height]);
        for (var top = 0; top < Columns; top += height)
        {
            Vectors.Add(1, y.Slice(top, height - 1), destination.Slice(top + 1, height - 1));
            Vectors.Add(-1, y.Slice(top, height - 1), destination.Slice(top, height - 1));
        }
    }
}
