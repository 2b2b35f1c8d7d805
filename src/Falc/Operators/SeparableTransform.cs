using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>The orthonormal DCT-II or Hartley transform of a matrix: down its columns, and then along its rows.</summary>
internal sealed class SeparableTransform(int height, int width, bool isHartley) : Operator(height * width, height * width)
{
    private readonly Line _down = new(height, isHartley);
    private readonly Line _across = new(width, isHartley);

    public override int? OutputRows => height;

    public override double Work => (isHartley ? 3 : 1.5) * Columns * Math.Log2(Columns + 1);

    public override double[] GramDiagonal() => [.. Enumerable.Repeat(1.0, Columns)];

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination) =>
        Transform(workspace, x, destination, inverse: false);

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination) =>
        Transform(workspace, y, destination, inverse: true);

    private void Transform(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination, bool inverse)
    {
        x.CopyTo(destination);
        for (var column = 0; column < width && height > 1; column++)
            _down.Transform(workspace, inverse, destination.Slice(column * height, height));
        var line = workspace.Scratch(this, width);
        for (var row = 0; row < height && width > 1; row++)
        {
            for (var column = 0; column < width; column++)
                line[column] = destination[row + (column * height)];
            _across.Transform(workspace, inverse, line);
            for (var column = 0; column < width; column++)
                destination[row + (column * height)] = line[column];
        }
    }

    /// <summary>The transform of one length. The Hartley transform is its own inverse.</summary>
    private sealed class Line
    {
        private readonly double[] _plan;
        private readonly (double Sin, double Cos)[]? _turns;

        public Line(int length, bool isHartley)
        {
            using var context = new NativeContext(1);
            _plan = context.PlanDct(length);
            _turns = isHartley ? [.. Enumerable.Range(0, (length + 1) / 2).Select(m => double.SinCosPi((double)m / length))] : null;
        }

        public void Transform(Workspace workspace, bool inverse, Span<double> x)
        {
            if (_turns is null)
            {
                workspace.Context.Dct(_plan, inverse, x);
                return;
            }

            // The even terms of the DCT are the cosine sums half a sample on; with alternate signs, it gives the sine sums backward.
            var n = x.Length;
            var room = workspace.Scratch(this, 2 * n);
            var cosines = room.AsSpan(0, n);
            var sines = room.AsSpan(n, n);
            x.CopyTo(cosines);
            for (var j = 0; j < n; j++)
                sines[j] = j % 2 == 0 ? x[j] : -x[j];
            workspace.Context.Dct(_plan, inverse: false, cosines);
            workspace.Context.Dct(_plan, inverse: false, sines);
            x[n / 2] = sines[0];
            x[0] = cosines[0];
            for (var m = 1; m < _turns.Length; m++)
            {
                var real = (cosines[2 * m] * _turns[m].Cos) + (sines[n - (2 * m)] * _turns[m].Sin);
                var imaginary = (sines[n - (2 * m)] * _turns[m].Cos) - (cosines[2 * m] * _turns[m].Sin);
                x[m] = (real + imaginary) / Math.Sqrt(2);
                x[n - m] = (real - imaginary) / Math.Sqrt(2);
            }
        }
    }
}
