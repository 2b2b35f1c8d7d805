using Falc.Interop;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>
/// A window on the 2-D convolution of a matrix with a kernel, by direct sums. The matrix is zero beyond its edges, and the window
/// leaves out a margin on each side of the full convolution.
/// </summary>
internal sealed class ConvolutionOperator : Operator
{
    private readonly Tap[] _taps;
    private readonly int _height;

    public ConvolutionOperator(Matrix kernel, Axis down, Axis across)
        : base(down.Outputs * across.Outputs, down.Inputs * across.Inputs)
    {
        _height = down.Inputs;
        OutputRows = down.Outputs;
        var taps = new List<Tap>();
        for (var column = 0; column < kernel.Columns; column++)
        {
            for (var row = 0; row < kernel.Rows; row++)
            {
                var tap = new Tap(kernel[row, column], down.Overlap(row), across.Overlap(column));
                if (tap is { Factor: not 0, Down.Length: > 0, Across.Length: > 0 })
                    taps.Add(tap);
            }
        }

        _taps = [.. taps];
        CellCount = _taps.Sum(tap => (double)tap.Down.Length * tap.Across.Length);
    }

    public override int? OutputRows { get; }

    public override double CellCount { get; }

    public override double Work => (0.3 * CellCount) + Rows;

    public override void ListCells(Workspace workspace, Action<int, int, double> add)
    {
        foreach (var tap in _taps)
        {
            for (var column = 0; column < tap.Across.Length; column++)
            {
                var (from, to) = Starts(tap, column);
                for (var row = 0; row < tap.Down.Length; row++)
                    add(to + row, from + row, tap.Factor);
            }
        }
    }

    public override void Forward(Workspace workspace, ReadOnlySpan<double> x, Span<double> destination) =>
        Sum(x, destination, isAdjoint: false);

    public override void Adjoint(Workspace workspace, ReadOnlySpan<double> y, Span<double> destination) =>
        Sum(y, destination, isAdjoint: true);

    private (int From, int To) Starts(in Tap tap, int column) =>
        (((tap.Across.From + column) * _height) + tap.Down.From, ((tap.Across.To + column) * OutputRows!.Value) + tap.Down.To);

    private void Sum(ReadOnlySpan<double> source, Span<double> destination, bool isAdjoint)
    {
        destination.Clear();
        foreach (var tap in _taps)
        {
            var length = tap.Down.Length;
            for (var column = 0; column < tap.Across.Length; column++)
            {
                var (from, to) = Starts(tap, column);
                Vectors.Add(tap.Factor, source.Slice(isAdjoint ? to : from, length), destination.Slice(isAdjoint ? from : to, length));
            }
        }
    }

    /// <summary>One direction: output i is the full convolution's entry i + Margin.</summary>
    internal readonly record struct Axis(int Inputs, int Outputs, int Margin)
    {
        public static Axis Of(int inputs, int taps, ConvolutionSize size) => size switch
        {
            ConvolutionSize.Full => new(inputs, inputs + taps - 1, 0),
            ConvolutionSize.Same => new(inputs, inputs, (taps - 1) / 2),
            _ => new(inputs, inputs - taps + 1, taps - 1),
        };

        /// <summary>The inputs that one tap carries to outputs.</summary>
        public Stretch Overlap(int tap)
        {
            var from = Math.Max(0, Margin - tap);
            var to = Math.Max(0, tap - Margin);
            return new Stretch(from, to, Math.Min(Inputs - from, Outputs - to));
        }
    }

    internal readonly record struct Stretch(int From, int To, int Length);

    /// <summary>One cell of the kernel, with the block of the matrix that it adds to the output.</summary>
    private readonly record struct Tap(double Factor, Stretch Down, Stretch Across);
}
