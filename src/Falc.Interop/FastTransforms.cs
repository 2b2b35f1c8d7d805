namespace Falc.Interop;

/// <summary>Orthonormal transforms in O(n log n), in place.</summary>
internal static unsafe class FastTransforms
{
    public static void Hadamard(Span<double> x)
    {
        Guard.Require(int.IsPow2(x.Length));
        fixed (double* px = x)
            NativeMethods.falc_hadamard(x.Length, px);
    }

    /// <summary>The tables for one length. Any number of threads may share them.</summary>
    public static double[] PlanDct(this NativeContext context, int length)
    {
        Guard.Require(length > 0);
        var plan = new double[NativeMethods.falc_dct_plan_size(length)];
        fixed (double* tables = plan)
            Guard.Check(NativeMethods.falc_dct_plan(context, length, tables));
        return plan;
    }

    public static void Dct(this NativeContext context, double[] plan, bool inverse, Span<double> x)
    {
        Guard.Require(x.Length > 0 && plan.Length == NativeMethods.falc_dct_plan_size(x.Length));
        fixed (double* tables = plan, px = x)
            Guard.Check(NativeMethods.falc_dct(context, x.Length, tables, inverse ? 1 : 0, px));
    }
}
