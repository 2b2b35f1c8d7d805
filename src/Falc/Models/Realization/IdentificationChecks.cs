using Falc.Interop;
using Falc.Solver;

namespace Falc.Models;

/// <summary>Measures an identified model against its data, and warns of what the data cannot support.</summary>
internal static class IdentificationChecks
{
    /// <summary>Below this fit, the errors hold over a tenth of an output's variance.</summary>
    public const double GoodFit = 0.68;

    /// <summary>A direction of the inputs with less than this share of the strongest one's power is lost in any real noise.</summary>
    private const double LeastPower = 1e-6;

    /// <summary>Inputs that differ by less than a hundredth of their spread cannot be told apart.</summary>
    private const double LeastDistinctPower = 1e-4;

    /// <summary>Poor inputs lower the order that is found, so they are tested for this many shifts at least.</summary>
    private const int FewestShifts = 10;

    /// <summary>The estimate of an integrator's pole may lie about this far outside the unit circle.</summary>
    private const double StableRadius = 1 + 1e-4;

    /// <summary>A channel that never moves counts as fitted if the model stays within this share of the channel's unit.</summary>
    private const double StillError = 1e-2;

    /// <summary>For each channel from a sample on: one less the errors' size over that of the deviations from a level; their RMS.</summary>
    public static (double[] Fits, double[] Errors) Compare(Matrix measured, Matrix simulated, double[] levels, double[] units, int first)
    {
        var (fits, errors) = (new double[measured.Columns], new double[measured.Columns]);
        for (var k = 0; k < measured.Columns; k++)
        {
            var values = measured.Column(k)[first..].ToArray();
            var spread = Vectors.Norm(Array.ConvertAll(values, value => value - levels[k]));
            Vectors.Add(-1, simulated.Column(k)[first..], values);
            var error = Vectors.Norm(values);
            errors[k] = error / Math.Sqrt(values.Length);
            fits[k] = spread > 0 ? 1 - (error / spread) : errors[k] <= StillError * units[k] ? 1 : 0;
        }

        return (fits, errors);
    }

    /// <summary>Warns of standardized inputs that are constant, move together, or hold too few frequencies.</summary>
    public static void WarnOfInputs(Run run, Matrix inputs, int order)
    {
        var still = Enumerable.Range(0, inputs.Columns).Where(k => Vectors.Largest(inputs.Column(k)) == 0).ToArray();
        foreach (var k in still)
            run.Warn($"Input {k} (counted from 0) is constant in the fitted samples, so its effect is unknown. Vary it, or leave it out.");
        if (still.Length > 0)
            return;
        var shifts = Math.Min(Math.Max(FewestShifts, (2 * order) + 1), inputs.Rows / (2 * inputs.Columns));
        if (WeakestPower(run, inputs, 1) < LeastDistinctPower)
        {
            run.Warn("Some inputs move together, so their effects cannot be told apart. Vary each on its own, or leave one out.");
        }
        else if (WeakestPower(run, inputs, shifts) < LeastPower)
        {
            run.Warn("The inputs excite too few frequencies, so the model may hold only for inputs like these. Record again with "
                + "noise, a random binary sequence or a sweep on each input.");
        }
    }

    public static void WarnOfModel(Run run, Matrix a, double[] fits, string cure)
    {
        var poor = Enumerable.Range(0, fits.Length).Where(k => !(fits[k] >= GoodFit)).OrderBy(k => fits[k]).ToArray();
        if (poor.Length > 0)
        {
            var others = poor.Length > 1 ? $", and poor for {poor.Length - 1} more" : "";
            var worst = Require.Text(Math.Floor(100 * fits[poor[0]]));
            run.Warn($"The fit is only {worst}% for column {run.ColumnName(poor[0])}{others}. {cure}");
        }

        if (run.Workspace.Context.SpectralRadius(a) is > StableRadius and var radius)
        {
            run.Warn($"The model is unstable: it has a pole of size {Require.Text(radius)}. If the system is stable, remove any drift "
                + "from the outputs, or record for longer.");
        }
    }

    /// <summary>The least power of any combination of the inputs' shifts, as a share of the most.</summary>
    private static double WeakestPower(Run run, Matrix inputs, int shifts)
    {
        var shifted = Algebra.Shifts(inputs, 0, shifts, inputs.Rows - shifts + 1);
        var powers = new double[shifted.Columns];
        run.Workspace.Context.Eigen(run.Workspace.Context.Product(shifted.View.T, shifted.View).View, powers, vectors: false);
        return powers[0] / powers[^1];
    }
}
