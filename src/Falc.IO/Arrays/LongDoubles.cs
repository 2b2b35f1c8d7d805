using System.Buffers.Binary;

namespace Falc.IO.Arrays;

/// <summary>
/// Reads 16-byte numbers, which NumPy marks alike whether they are x86's 80 bits with arbitrary padding or IEEE binary128.
/// They are read both ways, and the reading with fewer absurd numbers is kept.
/// </summary>
internal static class LongDoubles
{
    public const int Size = 16;
    private const int Bias = 16383;
    private const int TopExponent = 0x7FFF;
    private const int QuadFractionBits = 112;
    private const int ChunkLength = 4096;

    /// <summary>A little more than the exponents of a double, subnormal ones included.</summary>
    private const int UsualExponents = 1100;

    public static void Read(Stream stream, bool bigEndian, Span<double> values)
    {
        MemoryBudget.Require(2.0 * sizeof(double) * values.Length, "Reading long doubles");
        var quads = new double[values.Length];
        var buffer = new byte[Size * ChunkLength];
        var (oddExtended, oddQuads) = (0, 0);
        for (var k = 0; k < values.Length; k++)
        {
            if (k % ChunkLength == 0)
                stream.ReadExactly(buffer, 0, Size * Math.Min(ChunkLength, values.Length - k));
            var bytes = buffer.AsSpan(Size * (k % ChunkLength));
            var bits = bigEndian ? BinaryPrimitives.ReadUInt128BigEndian(bytes) : BinaryPrimitives.ReadUInt128LittleEndian(bytes);
            values[k] = Extended((ushort)(bits >> 64), (ulong)bits, ref oddExtended);
            quads[k] = Quad((ushort)(bits >> QuadFractionBits), bits & ((UInt128.One << QuadFractionBits) - 1), ref oddQuads);
        }

        if (2L * Math.Min(oddExtended, oddQuads) > values.Length)
            throw new InvalidDataException("its long doubles are of an unknown kind, or beyond a double's range. Save them as float64");

        // Round binary128 numbers pass for x86 zeros with padding.
        if (oddQuads < oddExtended || (oddQuads == oddExtended && !values.ContainsAnyExcept(0.0)))
            quads.CopyTo(values);
    }

    /// <summary>The mantissa holds its leading bit.</summary>
    private static double Extended(ushort top, ulong mantissa, ref int odd)
    {
        var exponent = top & TopExponent;
        odd += (exponent == 0 ? mantissa == 0 : mantissa >> 63 == 1 && IsUsual(exponent)) ? 0 : 1;
        var size = exponent == TopExponent && mantissa << 1 != 0 ? double.NaN : Math.ScaleB(mantissa, exponent - Bias - 63);
        return top > TopExponent ? -size : size;
    }

    private static double Quad(ushort top, UInt128 fraction, ref int odd)
    {
        var exponent = top & TopExponent;
        odd += (exponent == 0 ? fraction == 0 : IsUsual(exponent)) ? 0 : 1;

        // The leading 63 bits, of which the last stands for all that follow, round like the whole.
        const int Dropped = QuadFractionBits - 62;
        var mantissa = (1L << 62) | (long)(fraction >> Dropped) | ((ulong)fraction << (64 - Dropped) == 0 ? 0L : 1L);
        var size = exponent == TopExponent && fraction != 0 ? double.NaN : Math.ScaleB(mantissa, exponent - Bias - 62);
        return top > TopExponent ? -size : size;
    }

    private static bool IsUsual(int exponent) => exponent == TopExponent || Math.Abs(exponent - Bias) <= UsualExponents;
}
