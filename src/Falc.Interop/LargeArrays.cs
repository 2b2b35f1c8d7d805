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
        var array = Uninitialized<double>(((count + HugePage - 1) / HugePage * HugePage) + HugePage);
        fixed (double* values = array)
            return array.AsMemory((int)((HugePage - ((nuint)values / sizeof(double) % HugePage)) % HugePage), count);
    }

    /// <summary>An array of zeros. The huge pages that lie wholly within it are asked for.</summary>
    public static double[] Zeros(int count)
    {
        var array = Uninitialized<double>(count);
        Array.Clear(array);
        return array;
    }

    /// <summary>The same for a caller that writes every cell.</summary>
    public static T[] Uninitialized<T>(int count)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(count);
        var doubles = (long)count * sizeof(T) / sizeof(double);
        if (doubles < HugePage)
            return array;
        NativeCore.EnsureLoaded();
        fixed (T* values = array)
            NativeMethods.falc_prefer_huge_pages((double*)values, doubles);
        return array;
    }
}
