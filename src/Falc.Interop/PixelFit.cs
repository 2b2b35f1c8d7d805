namespace Falc.Interop;

/// <summary>A robust regression over time for each pixel of a clip.</summary>
internal static unsafe class PixelFit
{
    public const int MostSamples = 64;
    public const int MostPlanes = 8;

    /// <summary>Fits some pixels, as falc.h describes. Their coefficients go to the start of each of the planes.</summary>
    public static void FitPixels(
        this NativeContext context,
        ReadOnlySpan<float> values,
        ReadOnlySpan<float> courses,
        float floor,
        Span<float> planes,
        int planeStride,
        Span<float> spreads)
    {
        var pixels = spreads.Length;
        var samples = values.Length / pixels;
        var rank = courses.Length / samples;
        Guard.Require(samples <= MostSamples && rank is > 0 and <= MostPlanes && floor > 0);
        Guard.Require(planeStride >= pixels && planes.Length >= ((rank - 1L) * planeStride) + pixels);
        fixed (float* pv = values, pc = courses, pp = planes, ps = spreads)
        {
            var fit = new RawPixelFit(pixels, samples, rank, planeStride, (nint)pv, (nint)pc, (nint)pp, (nint)ps, floor);
            Guard.Check(NativeMethods.falc_fit_pixels(context, &fit));
        }
    }
}
