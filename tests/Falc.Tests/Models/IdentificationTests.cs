using Falc.Models;
using static Falc.Tests.Models.Planted;

namespace Falc.Tests.Models;

/// <summary>Identification against planted systems, compared by what no change of state coordinates alters.</summary>
public class IdentificationTests
{
    private static readonly Matrix Usual = Dynamics(0.9, 0.5, 0.6);

    [Theory]
    [InlineData(1, 2, 2, 0.9, 0.5, 0.6, 0, 0)]
    [InlineData(2, 1, 1, 0.95, 1.2, 0.8, 0, 0)]
    [InlineData(3, 1, 5, 0.9, 2.5, -0.7, 0, 0)]
    [InlineData(4, 2, 2, 0.998, 0.05, 0.99, 0, 0)]
    [InlineData(5, 3, 2, 0.9, 0.5, 0.8, 0.95, 0)]
    [InlineData(6, 2, 2, 0.9, 0.5, 0.6, 0, 0.9)]
    public void RecordsGiveThePlantedPoles(
        int seed, int inputs, int outputs, double radius, double angle, double pole, double inputColour, double noiseColour)
    {
        var planted = new Planted(seed);
        var system = Plant(planted, Dynamics(radius, angle, pole), inputs, outputs);
        var u = Coloured(planted, 1200, inputs, inputColour);
        var clean = system.Respond(u, [3, -2, 4]);
        var y = Sum(clean, Coloured(planted, 1200, outputs, noiseColour), 0.02 * Length(clean) / Math.Sqrt(clean.Values.Length));
        var result = SystemIdentification.FromRecords(y, u);
        Assert.Equal((SolverStatus.Optimal, 3, 300), (result.Status, result.Order, result.HeldOutSamples));
        Assert.InRange(result.LowerBound!.Value, 0.99 * result.Objective, result.Objective * (1 + 1e-9));
        Assert.Empty(result.Warnings);
        AssertSamePoles(system.A, result.A, 0.02);
        Assert.InRange(Error(result.Simulated, clean), 0, 0.015);
    }

    [Fact]
    public void TheModelHoldsInTheUnitsOfTheRecords()
    {
        var planted = new Planted(7);
        var system = Plant(planted, Usual, 2, 2);
        double[] inputUnits = [1e3, 1e-4], outputUnits = [1e-5, 1e6];
        var plain = planted.Gaussian(400, 2);
        var exact = system.Respond(plain, [1, 2, 3]);
        var u = Build(400, 2, (t, k) => (plain[t, k] + 20) * inputUnits[k]);
        var result = SystemIdentification.FromRecords(Build(400, 2, (t, k) => (exact[t, k] - 50) * outputUnits[k]), u);
        Assert.Equal(3, result.Order);
        Assert.InRange(Error(Build(2, 2, (i, k) => result.D[i, k] * inputUnits[k] / outputUnits[i]), system.D), 0, 1e-6);

        // The offsets act as the gains of one more input, which is always 1.
        var withOffsets = new LinearSystem(
            result.A,
            Build(3, 3, (i, k) => k < 2 ? result.B[i, k] : result.StateOffset[i]),
            result.C,
            Build(2, 3, (i, k) => k < 2 ? result.D[i, k] : result.OutputOffset[i]));
        var again = withOffsets.Respond(Build(400, 3, (t, k) => k < 2 ? u[t, k] : 1), [.. result.InitialState]);
        Assert.InRange(Error(Build(400, 2, (t, k) => (again[t, k] / outputUnits[k]) + 50), exact), 0, 1e-6);
    }

    [Fact]
    public void HeldOutSamplesJudgeTheModelAndDoNotShapeIt()
    {
        var planted = new Planted(8);
        var u = planted.Gaussian(400, 1);
        var y = Sum(Plant(planted, Usual, 1, 1).Respond(u, [0, 0, 0]), planted.Gaussian(400, 1), 0.05);
        var steady = SystemIdentification.FromRecords(y, u);
        var changed = SystemIdentification.FromRecords(Build(400, 1, (t, _) => t < 300 ? y[t, 0] : -y[t, 0]), u);
        Assert.Equal(steady.A.Values.ToArray(), changed.A.Values.ToArray());
        Assert.Equal(0.05, steady.Noise[0], 0.01);
        Assert.Equal(-1, changed.Fit[0], 0.2);
        Assert.Contains("a change in the system", Assert.Single(changed.Warnings));
    }

    [Theory]
    [InlineData("too few frequencies")]
    [InlineData("move together")]
    [InlineData("Input 1 (counted from 0) is constant")]
    public void PoorInputsAreNamed(string warning)
    {
        var planted = new Planted(9);
        var white = planted.Gaussian(400, 1);
        double Second(int t) => warning[0] switch { 't' => Math.Sin(0.3 * t), 'm' => 2 * white[t, 0], _ => 0.1 };
        var u = Build(400, 2, (t, k) => k == 0 ? white[t, 0] : Second(t));
        var y = Sum(Plant(planted, Usual, 2, 2).Respond(u, [0, 0, 0]), planted.Gaussian(400, 2), 0.01);
        Assert.Contains(warning, Assert.Single(SystemIdentification.FromRecords(y, u).Warnings));
    }

    [Fact]
    public void WhatHasNoDynamicsGetsNoStates()
    {
        var planted = new Planted(10);
        var u = planted.Gaussian(300, 1);
        var gain = SystemIdentification.FromRecords(Build(300, 2, (t, k) => k == 0 ? 2 * u[t, 0] : 7), u);
        Assert.Equal((SolverStatus.Optimal, 0, 0), (gain.Status, gain.Order, gain.Warnings.Count));
        Assert.Equal(2, gain.D[0, 0], 1e-9);
        var unrelated = SystemIdentification.FromRecords(planted.Gaussian(300, 1), u);
        Assert.Equal(0, unrelated.Order);
        Assert.Contains("The fit is only", Assert.Single(unrelated.Warnings));
    }

    [Fact]
    public void AnUnstableModelIsNamed()
    {
        var planted = new Planted(11);
        var u = planted.Gaussian(400, 1);
        var result = SystemIdentification.FromRecords(Plant(planted, Dynamics(0.9, 0.5, 1.005), 1, 2).Respond(u, [0, 0, 0]), u);
        Assert.Contains("a pole of size 1.005", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(1, 3, 60)]
    [InlineData(3, 2, 60)]
    [InlineData(2, 2, 600)]
    public void ImpulseResponsesGiveThePlantedSystem(int inputs, int outputs, int samples)
    {
        var planted = new Planted(12);
        var system = Plant(planted, Dynamics(0.95, 0.5, 0.8), inputs, outputs);
        var exact = system.Impulse(samples);
        var noisy = Sum(exact, planted.Gaussian(samples, exact.Columns), 0.003);
        double Unit(int column) => Math.Pow(1e3, (column % outputs) - (column / outputs));
        var result = SystemIdentification.FromImpulseResponse(Build(samples, exact.Columns, (t, k) => noisy[t, k] * Unit(k)), inputs);
        Assert.Equal((SolverStatus.Optimal, 3, 0), (result.Status, result.Order, result.HeldOutSamples));
        AssertSamePoles(system.A, result.A, 0.01);
        var found = new LinearSystem(result.A, result.B, result.C, result.D).Impulse(samples);
        Assert.InRange(Error(Build(samples, exact.Columns, (t, k) => found[t, k] / Unit(k)), exact), 0, 0.02);
    }

    [Fact]
    public void TheProjectedHankelMatrixHasItsAdjoint() =>
        Assert.InRange(LinearOperator.AdjointError(new ProjectedHankel(2, 3, 4, new Planted(13).Gaussian(11, 5))), 0, 1e-12);

    [Fact]
    public void ACancelledSearchIsNotOptimal()
    {
        var u = new Planted(14).Gaussian(200, 1);
        Assert.Equal(SolverStatus.Cancelled, SystemIdentification.FromRecords(u, u, null, null, new CancellationToken(true)).Status);
    }

    [Fact]
    public void BadInputIsRefusedWithItsCause()
    {
        var u = new Planted(15).Gaussian(100, 1);
        static void Refused(string words, Action call) => Assert.Contains(words, Assert.Throws<ArgumentException>(call).Message);
        Refused("100 rows and the outputs 99", () => SystemIdentification.FromRecords(new Matrix(99, 1), u));
        Refused("need at least 44", () => SystemIdentification.FromRecords(new Matrix(43, 1), new Matrix(43, 1)));
        Refused("NaN at row 4", () => SystemIdentification.FromRecords(u, new Matrix(100, 1) { [4, 0] = double.NaN }));
        Refused("The order is 50", () => SystemIdentification.FromRecords(u, u, order: 50));
        Refused("3 columns", () => SystemIdentification.FromImpulseResponse(new Matrix(20, 3), inputCount: 2));
        Refused("5 samples", () => SystemIdentification.FromImpulseResponse(new Matrix(5, 3)));
    }

    private static Matrix Dynamics(double radius, double angle, double pole)
    {
        var (real, imaginary) = (radius * Math.Cos(angle), radius * Math.Sin(angle));
        return Matrix.FromArray(new[,] { { real, imaginary, 0 }, { -imaginary, real, 0 }, { 0, 0, pole } });
    }

    /// <summary>Gains between 0.5 and 1.5 in size, so that no mode is hidden.</summary>
    private static LinearSystem Plant(Planted planted, Matrix a, int inputs, int outputs)
    {
        Matrix Gains(int rows, int columns) => Build(rows, columns, (_, _) => Math.CopySign(1 + planted.Uniform(0.5), planted.Uniform(1)));
        return new LinearSystem(a, Gains(3, inputs), Gains(outputs, 3), Gains(outputs, inputs));
    }

    /// <summary>First-order autoregressions of unit variance.</summary>
    private static Matrix Coloured(Planted planted, int samples, int channels, double memory)
    {
        var last = 0.0;
        return Build(samples, channels, (_, _) => last = (memory * last) + (Math.Sqrt(1 - (memory * memory)) * planted.Gaussian()));
    }

    /// <summary>The traces of the first n powers determine the eigenvalues.</summary>
    private static void AssertSamePoles(Matrix expected, Matrix found, double tolerance)
    {
        static double Trace(Matrix a, int power) =>
            Enumerable.Range(0, a.Rows).Sum(i => Enumerable.Repeat(a, power).Aggregate(Product)[i, i]);
        for (var power = 1; power <= expected.Rows; power++)
            Assert.Equal(Trace(expected, power), Trace(found, power), power * tolerance);
    }

    private sealed record LinearSystem(Matrix A, Matrix B, Matrix C, Matrix D)
    {
        public Matrix Respond(Matrix inputs, double[] start)
        {
            var state = Matrix.Wrap(start, start.Length, 1);
            var outputs = new Matrix(C.Rows, inputs.Rows);
            for (var t = 0; t < inputs.Rows; t++)
            {
                var input = Build(inputs.Columns, 1, (k, _) => inputs[t, k]);
                Sum(Product(C, state), Product(D, input)).Values.CopyTo(outputs.Column(t));
                state = Sum(Product(A, state), Product(B, input));
            }

            return outputs.Transpose();
        }

        public Matrix Impulse(int samples)
        {
            var response = new Matrix(C.Rows * B.Columns, samples);
            var states = B;
            for (var t = 0; t < samples; t++, states = Product(A, states))
                Product(C, states).Values.CopyTo(response.Column(t));
            return response.Transpose();
        }
    }
}
