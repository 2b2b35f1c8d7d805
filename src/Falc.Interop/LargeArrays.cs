namespace Falc.Interop;

/// <summary>Managed memory on huge pages where the system has them: touching it for the first time then costs far less.</summary>
internal static unsafe class LargeArrays
{
    private const int HugePage = (2 << 20) / sizeof(double);

    /// <summary>Uninitialized memory. All but a small request is cut, on a huge page's boundary, from a longer array.</summary>
    public static Memory<double> Allocate(int count)
    {
        if (count < HugePage / 4 || count > Array.MaxLength - (2 * HugePage) || !OperatingSystem.IsLinux())
            return GC.AllocateUninitializedArray<double>(count);
        var array = Uninitialized(((count + HugePage - 1) / HugePage * HugePage) + HugePage);
        fixed (double* values = array)
            return array.AsMemory((int)((HugePage - ((nuint)values / sizeof(double) % HugePage)) % HugePage), count);
    }

    /// <summary>An array of zeros. The huge pages that lie wholly within it are asked for.</summary>
    public static double[] Zeros(int count)
    {
        if (count < 2 * HugePage)
            return new double[count];
        var array = Uninitialized(count);
        Array.Clear(array);
        return array;
    }

    private static double[] Uninitialized(int count)
    {
        NativeCore.EnsureLoaded();
        var array = GC.AllocateUninitializedArray<double>(count);
        fixed (double* values = array)
            NativeMethods.falc_prefer_huge_pages(values, count);
        return array;
    }
}
