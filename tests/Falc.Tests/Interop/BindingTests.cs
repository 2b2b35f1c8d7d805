using Falc.Interop;

namespace Falc.Tests.Interop;

public class BindingTests
{
    private const string Absent = "/opt/falc/falc_core.so: cannot open shared object file: No such file or directory";
    private const string Needed = "libopenblas.so.0: cannot open shared object file: No such file or directory";
    private const string OldGlibc = "/lib64/libc.so.6: version `GLIBC_2.34' not found (required by /opt/falc/libfalc_core.so)";

    [Fact]
    public void EachWayThatLoadingFailsHasItsOwnMessage()
    {
        (string Words, Func<int> Call)[] failures =
        [
            ("was not found", () => throw new DllNotFoundException()),
            ("was not found", () => throw new DllNotFoundException($"Unable to load:\n{Absent}")),
            ("was not found", () => throw new DllNotFoundException("Unable to load:\ndlopen(x, 0x0001): tried: 'x' (no such file)")),
            ($"says: {OldGlibc}. It was built for a newer", () => throw new DllNotFoundException($"Unable:\n{Absent}\n{OldGlibc}\n")),
            ($"says: {Needed}.", () => throw new DllNotFoundException($"Unable to load:\n{Needed}\n{Absent}\n{Needed}")),
            ("built for another processor", () => throw new BadImageFormatException()),
            ("shadowed", () => throw new EntryPointNotFoundException()),
            ("ABI version 99", () => 99),
        ];
        Assert.All(failures, failure => Assert.Contains(
            failure.Words,
            Assert.Throws<DllNotFoundException>(() => NativeCore.Handshake(failure.Call)).Message,
            StringComparison.Ordinal));
    }

    [Fact]
    public void WrongLengthsNeverReachTheCore()
    {
        using var context = new NativeContext(1);
        static MatrixView Zeros(int rows, int columns) => new Matrix(rows, columns).View;
        Action[] calls =
        [
            () => _ = new MatrixView(new double[5], 2, 3),
            () => Zeros(2, 3).RowRange(1, 2),
            () => Vectors.Dot(new double[2], new double[3]),
            () => Vectors.Combine(1, new double[3], 1, new double[3], new double[2]),
            () => context.Multiply(Zeros(2, 3), Zeros(2, 3), Zeros(2, 3)),
            () => context.Apply(Zeros(2, 3), new double[2], new double[2]),
            () => context.ApplyAdjoint(Zeros(2, 3), new double[2], new double[3], [3]),
            () => context.Svd(Zeros(4, 3), new double[3], Zeros(4, 4), Zeros(3, 3)),
            () => context.Eigen(Zeros(3, 3), new double[2], vectors: true),
            () => context.Dct(context.PlanDct(8), inverse: false, new double[9]),
            () => new PanelSource(Zeros(2, 3)).Gram(context, Zeros(3, 3)),
            () => new PanelSource(Zeros(2, 3)).Measure(context),
            () => _ = new SparsePattern(2, 2, [0], [2]),
        ];
        Assert.All(calls, call => Assert.Throws<ArgumentException>(call));
    }

    [Fact]
    public void LapackIsNeverHandedANaN()
    {
        using var context = new NativeContext(1);
        Assert.Throws<NotFiniteNumberException>(
            () => context.SingularValues(Matrix.FromColumnMajor([1, double.NaN], 2, 1).View, new double[1]));
    }

    [Fact]
    public void ABufferEndsWithItsContext()
    {
        var context = new NativeContext(1);
        var buffer = new NativeBuffer(context);
        Assert.Equal(10, buffer.Take(10).Length);
        context.Dispose();
        Assert.Throws<ObjectDisposedException>(() => buffer.Take(10));
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e300)]
    public void ANormNeitherOverflowsNorUnderflows(double scale) => Assert.Equal(5, Vectors.Norm([3 * scale, -4 * scale]) / scale, 1e-14);
}
