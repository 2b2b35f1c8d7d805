using System.Numerics;
using System.Runtime.InteropServices;
using Falc.IO.Arrays;
using Falc.IO.Spread;
using Falc.IO.Storage;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Falc.IO.Hdf5;

/// <summary>Opens an HDF5 file, and reads the numbers of its datasets in blocks.</summary>
internal sealed class Hdf5File(Source source)
{
    private const ulong BlockLength = 1 << 17;

    private delegate void RunSink(Span<double> run, int start);

    /// <summary>The type of a dataset's numbers. h5py stores logical values as an enumeration of one byte.</summary>
    public static ElementType TypeOf(IH5Dataset dataset) => new(
        dataset.Type.Class switch
        {
            H5DataTypeClass.FloatingPoint when dataset.Type.Size <= sizeof(double) => 'f',
            H5DataTypeClass.FixedPoint => dataset.Type.FixedPoint.IsSigned ? 'i' : 'u',
            H5DataTypeClass.Enumerated when dataset.Type.Size == 1 => 'b',
            H5DataTypeClass.String or H5DataTypeClass.VariableLength => 'S',
            _ => 'V',
        },
        dataset.Type.Size,
        BigEndian: false);

    public T With<T>(Func<NativeFile, T> use)
    {
        try
        {
            LzfFilter.Register();
            source.Stream.Position = 0;
            using var file = H5File.Open(source.Stream, leaveOpen: true);
            return use(file);
        }
        catch (Exception error) when (error is not (MatrixFormatException or InsufficientMemoryException))
        {
            // PureHDF has no exception type of its own.
            var cause = error.GetBaseException().Message switch
            {
                var text when text.StartsWith("Byte order", StringComparison.Ordinal) =>
                    "its numbers are big-endian. Save them as little-endian, as with astype('<f8').",
                var text when text.StartsWith("Could not find filter", StringComparison.Ordinal) =>
                    "only gzip and LZF compression are read. 'h5repack -f GZIP=1' rewrites it.",
                var text => text,
            };
            throw source.Error($"its HDF5 content cannot be read: {cause}", error);
        }
    }

    /// <summary>Reads a dataset of this shape. MATLAB and Octave store the axes reversed.</summary>
    public MatrixData ReadArray(NativeDataset dataset, long[] shape, bool isReversed)
    {
        RequireBytes(dataset, shape);
        var slice = source.Team.IsSpread ? Slices.Of(source, shape) : null;
        var own = slice is null ? shape : new long[] { slice.OwnRows, slice.OwnColumns }[..shape.Length];
        var origin = slice is null ? new long[shape.Length] : new long[] { slice.FirstRow, slice.FirstColumn }[..shape.Length];
        var (data, layout) = ArrayLayout.Allocate(source, own, isReversed ? FrameAxis.Last : FrameAxis.First, firstFastest: isReversed);
        if (!data.Dense!.Values.IsEmpty)
            ReadRuns(dataset, Stored(origin), Stored(own), (run, start) => layout.Move(run, start, data.Dense.Values, toCells: true));
        return slice is null ? data : data.AsPartOf(slice);

        ulong[] Stored(long[] axes) => [.. (isReversed ? axes.Reverse() : axes).Select(length => (ulong)length)];
    }

    public T[] ReadList<T>(NativeDataset dataset)
        where T : INumberBase<T>
    {
        long[] shape = [.. dataset.Space.Dimensions.Select(length => checked((long)length))];
        RequireBytes(dataset, shape);
        source.RequireSparse(0, 0, ArrayLayout.Count(shape));
        var list = new T[(int)ArrayLayout.Count(shape)];
        if (list.Length == 0)
            return list;
        ReadRuns(dataset, new ulong[shape.Length], dataset.Space.Dimensions, (run, start) =>
        {
            for (var k = 0; k < run.Length; k++)
                list[start + k] = T.CreateSaturating(run[k]);
        });
        return list;
    }

    private static void Widen<T>(NativeDataset dataset, Selection? selection, Span<double> block)
        where T : unmanaged, INumberBase<T>
    {
        // The default cache drops a chunk above 1 MB, and then inflates it again for each run.
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(chunkSlotCount: 2, byteCount: int.MaxValue));

        // The numbers arrive at the front of the block and widen from the back, so that none is overwritten before it is read.
        var stored = MemoryMarshal.Cast<double, T>(block)[..block.Length];
        dataset.Read(access, stored, selection);
        for (var k = block.Length - 1; k >= 0; k--)
            block[k] = double.CreateTruncating(stored[k]);
    }

    /// <summary>Chunks that were never written take no room, so only other layouts are bound by the file's size.</summary>
    private void RequireBytes(NativeDataset dataset, long[] shape)
    {
        if (dataset.Layout.Class != H5DataLayoutClass.Chunked)
            ArrayLayout.RequireBytes(source, shape, dataset.Type.Size, source.Stream.Length);
    }

    /// <summary>Hands over a box of the dataset in runs along its fastest axis. It goes chunk by chunk, to inflate each once.</summary>
    private void ReadRuns(NativeDataset dataset, ulong[] origin, ulong[] lengths, RunSink sink)
    {
        if (lengths.Length == 0)
        {
            Span<double> scalar = [0];
            ReadBlock(dataset, null, scalar);
            sink(scalar, 0);
            return;
        }

        var isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        var block = isChunked ? dataset.Layout.Chunks[..lengths.Length] : PlainBlock(lengths);
        var size = ArrayLayout.Count(block.Select(length => checked((long)length)));
        if (size is < 1 or > int.MaxValue / 8)
            throw source.Error($"the dataset {MatrixFormatException.Quote(dataset.Name)} has chunks of {size:F0} numbers.");
        MemoryBudget.Require(24 * size, $"{source.Path}: one of its chunks");
        var buffer = new double[(int)size];

        // The grid of chunks begins this far before the box.
        ulong[] lead = [.. origin.Select((first, axis) => isChunked ? first % block[axis] : 0)];
        ulong[] reach = [.. lengths.Zip(lead, (length, before) => length + before)];
        var grid = new ulong[lengths.Length];
        do
        {
            ulong[] corner = [.. grid.Zip(lead, (place, before) => Math.Max(place, before) - before)];
            ulong[] extent = [.. grid.Select((place, axis) => Math.Min(place + block[axis], reach[axis]) - lead[axis] - corner[axis])];
            var values = buffer.AsSpan(0, (int)extent.Aggregate((product, length) => product * length));
            ReadBlock(dataset, new HyperslabSelection(lengths.Length, [.. corner.Zip(origin, (a, b) => a + b)], extent), values);
            Scatter(values, corner, extent, lengths, sink);
        }
        while (Advance(grid, block, reach));
    }

    /// <summary>A block that is one stretch of an unchunked dataset.</summary>
    private static ulong[] PlainBlock(ulong[] lengths)
    {
        var block = new ulong[lengths.Length];
        var room = BlockLength;
        for (var axis = lengths.Length - 1; axis >= 0; axis--)
        {
            block[axis] = Math.Clamp(room, 1, lengths[axis]);
            room /= lengths[axis];
        }

        return block;
    }

    private static void Scatter(Span<double> values, ulong[] corner, ulong[] extent, ulong[] lengths, RunSink sink)
    {
        var run = (int)extent[^1];
        ulong[] step = [.. Enumerable.Repeat(1UL, extent.Length - 1), extent[^1]];
        var place = new ulong[extent.Length];
        do
        {
            ulong start = 0;
            for (var axis = 0; axis < lengths.Length; axis++)
                start = (start * lengths[axis]) + corner[axis] + place[axis];
            sink(values[..run], (int)start);
            values = values[run..];
        }
        while (Advance(place, step, extent));
    }

    /// <summary>Steps to the next place of a grid, last axis first. False after the last place.</summary>
    private static bool Advance(ulong[] place, ulong[] step, ulong[] limit)
    {
        for (var axis = place.Length - 1; axis >= 0; axis--)
        {
            if ((place[axis] += step[axis]) < limit[axis])
                return true;
            place[axis] = 0;
        }

        return false;
    }

    private void ReadBlock(NativeDataset dataset, Selection? selection, Span<double> block)
    {
        var type = TypeOf(dataset);
        switch (type.Kind, type.Size)
        {
            case ('f', 8): Widen<double>(dataset, selection, block); break;
            case ('f', 4): Widen<float>(dataset, selection, block); break;
            case ('f', 2): Widen<Half>(dataset, selection, block); break;
            case ('i' or 'b', 1): Widen<sbyte>(dataset, selection, block); break;
            case ('i', 2): Widen<short>(dataset, selection, block); break;
            case ('i', 4): Widen<int>(dataset, selection, block); break;
            case ('i', 8): Widen<long>(dataset, selection, block); break;
            case ('u', 1): Widen<byte>(dataset, selection, block); break;
            case ('u', 2): Widen<ushort>(dataset, selection, block); break;
            case ('u', 4): Widen<uint>(dataset, selection, block); break;
            case ('u', 8): Widen<ulong>(dataset, selection, block); break;
            default: throw source.Error($"the dataset {MatrixFormatException.Quote(dataset.Name)} does not hold real numbers.");
        }
    }
}
