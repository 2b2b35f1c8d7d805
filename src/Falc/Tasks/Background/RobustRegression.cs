using Falc.Interop;

namespace Falc.Tasks;

/// <summary>Fits a few coefficients to a frame's probed pixels, of which up to half may be anything. NaN pixels are left out.</summary>
internal sealed class RobustRegression(NativeContext context, Matrix design)
{
    private const int Reweightings = 5;
    private const int MedianSamples = 255;

    /// <summary>An error of this many median errors has a quarter of the weight.</summary>
    private const double Width = 2;

    /// <summary>Keeps the coefficients of dependent columns where they are.</summary>
    private const double Damping = 1e-9;
    private readonly Matrix _weighted = new(design.Rows, design.Columns);
    private readonly Matrix _gram = new(design.Columns, design.Columns);
    private readonly double[] _weights = new double[design.Rows];
    private readonly double[] _known = new double[design.Rows];
    private readonly double[] _step = new double[design.Columns];
    private readonly double[] _sizes = new double[2 * MedianSamples];

    /// <summary>What the last fit left of each value.</summary>
    public double[] Errors { get; } = new double[design.Rows];

    /// <summary>Improves the coefficients, and returns the median size of the errors.</summary>
    public double Fit(ReadOnlySpan<double> values, Span<double> coefficients)
    {
        for (var pass = 0; ; pass++)
        {
            context.Apply(design.View, coefficients, Errors);
            Vectors.Combine(1, values, -1, Errors, Errors);
            var spread = MedianSize(Errors);
            if (pass == Reweightings || spread == 0 || !TryStep(1 / (Width * spread)))
                return spread;
            Vectors.Add(1, _step, coefficients);
        }
    }

    /// <summary>From evenly spaced values. Zero if all are missing.</summary>
    public double MedianSize(ReadOnlySpan<double> values)
    {
        var count = 0;
        for (var k = 0; k < values.Length; k += Math.Max(1, values.Length / MedianSamples))
        {
            if (!double.IsNaN(values[k]))
                _sizes[count++] = Math.Abs(values[k]);
        }

        Array.Sort(_sizes, 0, count);
        return count == 0 ? 0 : _sizes[count / 2];
    }

    private bool TryStep(double scale)
    {
        for (var k = 0; k < Errors.Length; k++)
        {
            var root = 1 / (1 + (scale * Errors[k] * scale * Errors[k]));
            _weights[k] = double.IsNaN(root) ? 0 : root * root;
        }

        for (var column = 0; column < design.Columns; column++)
            Vectors.Multiply(1, _weights, design.Column(column), _weighted.Column(column));
        Vectors.Threshold(Errors, 0, 0, _known);
        context.ApplyAdjoint(_weighted.View, _known, _step);
        for (var column = 0; column < design.Columns; column++)
        {
            context.ApplyAdjoint(_weighted.View, design.Column(column), _gram.Column(column));
            _gram[column, column] = (_gram[column, column] * (1 + Damping)) + double.Epsilon;
        }

        if (!context.TryCholesky(_gram.View))
            return false;
        Factorizations.SolveCholesky(_gram.View, _step);
        return true;
    }
}
