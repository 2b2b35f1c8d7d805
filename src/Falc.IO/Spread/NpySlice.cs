using System.Runtime.InteropServices;
using Falc.IO.Arrays;
using Falc.IO.Storage;

namespace Falc.IO.Spread;

/// <summary>A rank's slice of a .npy file, which is one stretch of it or one in each line of the shorter side.</summary>
internal static class NpySlice
{
    public static MatrixData Read(Source source, Stream stream, NpyFile.Header header)
    {
        var (slice, type) = (Slices.Of(source, header.Shape), header.Type);
        long[] own = [slice.OwnRows, slice.OwnColumns];
        var (data, layout) = ArrayLayout.Allocate(source, own, FrameAxis.First, header.FortranOrder);
        var run = header.FortranOrder ? slice.OwnRows : slice.OwnColumns;
        var runsAreWhole = header.FortranOrder != slice.IsTall;
        var read = 0L;

        // The file's numbers, with those of other ranks passed over.
        layout.Fill(data.Dense!.Values, chunk =>
        {
            while (!chunk.IsEmpty)
            {
                var (line, within) = Math.DivRem(read, run);
                var piece = runsAreWhole ? chunk : chunk[..(int)Math.Min(chunk.Length, run - within)];
                var place = runsAreWhole ? ((long)slice.First * run) + read : (line * slice.LongSide) + slice.First + within;
                stream.Position = header.Length + (place * type.Size);
                type.Read(stream, piece);
                read += piece.Length;
                chunk = chunk[piece.Length..];
            }
        });
        return data.AsPartOf(slice) with { Axes = header.Shape.Length };
    }

    /// <summary>Writes this rank's part of a file in column order, and on the first rank the header.</summary>
    public static void Write(Stream stream, MatrixData data)
    {
        var (own, slice) = (data.ToDense(), data.Slice);
        var shape = data.Axes == 1 && slice.Columns == 1 ? $"{slice.Rows}," : $"{slice.Rows}, {slice.Columns}";
        using var header = new MemoryStream();
        NpyFile.WriteHeader(header, NpyFile.Doubles, shape, fortran: true, leastLength: 0);
        if (slice.Team.IsFirst)
            header.WriteTo(stream);
        if (!slice.IsTall)
        {
            WriteAt(stream, header.Length, (long)slice.First * slice.Rows, own.Values);
            return;
        }

        for (var column = 0; column < own.Columns; column++)
            WriteAt(stream, header.Length, ((long)column * slice.Rows) + slice.First, own.Column(column));
    }

    /// <summary>Writes numbers from a place in the array on.</summary>
    public static void WriteAt(Stream stream, long headerLength, long place, ReadOnlySpan<double> values)
    {
        // A span of bytes ends at 2 GB.
        const int Piece = 1 << 20;
        stream.Position = headerLength + (place * sizeof(double));
        for (; !values.IsEmpty; values = values[Math.Min(Piece, values.Length)..])
            stream.Write(MemoryMarshal.AsBytes(values[..Math.Min(Piece, values.Length)]));
    }
}
