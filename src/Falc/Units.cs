namespace Falc;

/// <summary>Scaling by powers of two, which changes no digit.</summary>
internal static class Units
{
    /// <summary>A power of two near a size, whose reciprocal is finite too; 1 for zero.</summary>
    public static double For(double size) => size > 0 ? Math.ScaleB(1, Math.Clamp(Math.ILogB(size), -1020, 1020)) : 1;

    /// <summary>Whether squares of this size, and sums of them, are far from overflow and underflow.</summary>
    public static bool IsModerate(double size) => size is 0 or (> 1e-60 and < 1e60);
}
