using System.Runtime.InteropServices;
using System.Text;
using Falc.IO.Arrays;

namespace Falc.IO.Matlab;

/// <summary>Writes one uncompressed variable as a MATLAB version 5 file, in this machine's byte order.</summary>
internal static class Mat5Writer
{
    private const int SparseClass = 5;
    private const int DoubleClass = 6;
    private const int LongestName = 63;

    public static void Write(Stream stream, MatrixData data, string name)
    {
        if (data.Sparse is { } sparse)
        {
            var (starts, rows, values) = CompressedSparse.ToColumns(sparse);
            var length = PartLength(4L * rows.Length) + PartLength(4L * starts.Length) + PartLength(8L * values.Length);
            WriteStart(stream, [SparseClass, Math.Max(values.Length, 1)], [data.Rows, data.Columns], name, length);
            WritePart(stream, Mat5Element.Int32Type, MemoryMarshal.AsBytes(rows.Span));
            WritePart(stream, Mat5Element.Int32Type, MemoryMarshal.AsBytes(starts.AsSpan()));
            WritePart(stream, Mat5Element.DoubleType, MemoryMarshal.AsBytes(values.Span));
            return;
        }

        Matrix[] parts = data.Imaginary is null ? [data.ToDense()] : [data.ToDense(), data.Imaginary.ToDense()];
        var cells = parts[0].Values.Length;
        var layout = ArrayLayout.ForWriting(data, FrameAxis.Last, firstFastest: true);
        var flags = DoubleClass | (data.Imaginary is null ? 0 : Mat5Reader.ComplexFlag);
        WriteStart(stream, [flags, 0], layout.Shape, name, parts.Length * PartLength(8L * cells));
        foreach (var part in parts)
        {
            WriteTag(stream, Mat5Element.DoubleType, 8 * cells);
            layout.Write(stream, part.Values);
        }
    }

    /// <summary>A name that MATLAB takes: "low-rank" becomes low_rank.</summary>
    private static byte[] VariableName(string name)
    {
        var plain = string.Concat(name.Select(character => char.IsAsciiLetterOrDigit(character) ? character : '_'));
        plain = plain.Length > 0 && char.IsAsciiLetter(plain[0]) ? plain : "x" + plain;
        return Encoding.ASCII.GetBytes(plain[..Math.Min(plain.Length, LongestName)]);
    }

    private static void WriteStart(Stream stream, ReadOnlySpan<int> flags, ReadOnlySpan<int> shape, string name, long dataLength)
    {
        var variable = VariableName(name);
        var length = PartLength(8) + PartLength(4 * shape.Length) + PartLength(variable.Length) + dataLength;
        if (length > int.MaxValue)
        {
            throw new ArgumentException(
                $"{name} takes {length / 1e9:F1} GB, and a MATLAB version 5 variable holds at most 2 GiB. Write it as npy.");
        }

        stream.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by Falc".PadRight(116)));
        stream.Write(MemoryMarshal.AsBytes<ushort>([0, 0, 0, 0, 0x0100, ('M' << 8) | 'I']));
        WriteTag(stream, Mat5Element.MatrixType, (int)length);
        WritePart(stream, Mat5Element.UInt32Type, MemoryMarshal.AsBytes(flags));
        WritePart(stream, Mat5Element.Int32Type, MemoryMarshal.AsBytes(shape));
        WritePart(stream, Mat5Element.Int8Type, variable);
    }

    private static long PartLength(long bytes) => 8 + bytes + (-bytes & 7);

    private static void WriteTag(Stream stream, int type, int length) => stream.Write(MemoryMarshal.AsBytes([type, length]));

    private static void WritePart(Stream stream, int type, ReadOnlySpan<byte> bytes)
    {
        WriteTag(stream, type, bytes.Length);
        stream.Write(bytes);
        stream.Write(new byte[-bytes.Length & 7]);
    }
}
