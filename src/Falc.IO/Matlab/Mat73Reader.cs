using System.Numerics;
using System.Runtime.InteropServices;
using Falc.IO.Arrays;
using Falc.IO.Storage;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Falc.IO.Matlab;

/// <summary>MATLAB's save -v7.3: an HDF5 file whose datasets have their axes reversed, and whose sparse matrices are groups.</summary>
internal sealed class Mat73Reader(Source source) : IMatReader
{
    private const string SparseRows = "MATLAB_sparse";
    private const ulong BlockLength = 1 << 17;

    private delegate void RunSink(Span<double> run, int start);

    public string Version => "7.3";

    public List<Variable> List() => With(file => file.Children().Where(child => !child.Name.StartsWith('#')).Select(Describe).ToList());

    public MatrixData Read(Variable variable) => With(file =>
    {
        var item = file.Get(variable.Name);
        if (!MatFile.IsNumeric(KindOf(item)) || IsComplex(item))
            throw MatFile.NotReal(source, variable);
        var shape = ShapeOf(item);
        if (item is IH5Group group)
            return ReadSparse(group, shape[0], shape[1]);

        var dataset = (NativeDataset)item;
        RequireBytes(dataset, shape);
        var (data, layout) = ArrayLayout.Allocate(source, shape, FrameAxis.Last, firstFastest: true);
        if (!data.Dense!.Values.IsEmpty)
            ReadRuns(dataset, (run, start) => layout.Move(run, start, data.Dense.Values, toCells: true));
        return data;
    });

    private static string KindOf(IH5Object item) => item switch
    {
        IH5Group when item.AttributeExists(SparseRows) => "sparse",
        IH5Group => "struct",
        IH5Dataset when item.AttributeExists("MATLAB_class") => item.Attribute("MATLAB_class").Read<string>().TrimEnd('\0'),
        IH5Dataset { Type.Class: H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint } => "double",
        _ => "unknown",
    };

    private static bool IsComplex(IH5Object item) =>
        (item is IH5Group group && item.AttributeExists(SparseRows) && group.LinkExists("data") ? group.Get("data") : item)
        is IH5Dataset { Type.Class: H5DataTypeClass.Compound };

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

    private T With<T>(Func<NativeFile, T> use)
    {
        try
        {
            source.Stream.Position = 0;
            using var file = H5File.Open(source.Stream, leaveOpen: true);
            return use(file);
        }
        catch (Exception error) when (error is not (MatrixFormatException or InsufficientMemoryException))
        {
            // PureHDF has no exception type of its own.
            throw source.Error($"its HDF5 content cannot be read: {error.GetBaseException().Message}", error);
        }
    }

    private Variable Describe(IH5Object item) => MatFile.Describe(item.Name, ShapeOf(item), KindOf(item), IsComplex(item), 0);

    private long[] ShapeOf(IH5Object item)
    {
        if (item is IH5Group group && item.AttributeExists(SparseRows))
        {
            var rows = item.Attribute(SparseRows);
            return [rows.Type.Size == 8 ? rows.Read<long>() : rows.Read<int>(), checked((long)group.Dataset("jc").Space.Dimensions[0]) - 1];
        }

        // In the place of its values, an empty array stores its shape.
        return item is not NativeDataset dataset ? []
            : item.AttributeExists("MATLAB_empty") && ReadList<long>(dataset) is var stored && stored.Contains(0)
                && stored.All(length => length >= 0) ? stored
            : [.. dataset.Space.Dimensions.Reverse().Select(length => checked((long)length))];
    }

    private MatrixData ReadSparse(IH5Group group, long rows, long columns)
    {
        T[] Part<T>(string name)
            where T : INumberBase<T> => group.LinkExists(name) ? ReadList<T>((NativeDataset)group.Dataset(name)) : [];

        return CompressedSparse.FromStarts(source, rows, columns, Part<int>("jc"), Part<int>("ir"), Part<double>("data"), byColumn: true);
    }

    private T[] ReadList<T>(NativeDataset dataset)
        where T : INumberBase<T>
    {
        long[] shape = [.. dataset.Space.Dimensions.Select(length => checked((long)length))];
        RequireBytes(dataset, shape);
        source.RequireSparse(0, 0, ArrayLayout.Count(shape));
        var list = new T[(int)ArrayLayout.Count(shape)];
        if (list.Length == 0)
            return list;
        ReadRuns(dataset, (run, start) =>
        {
            for (var k = 0; k < run.Length; k++)
                list[start + k] = T.CreateSaturating(run[k]);
        });
        return list;
    }

    /// <summary>Chunks that were never written take no room, so only other layouts are bound by the file's size.</summary>
    private void RequireBytes(NativeDataset dataset, long[] shape)
    {
        if (dataset.Layout.Class != H5DataLayoutClass.Chunked)
            ArrayLayout.RequireBytes(source, shape, dataset.Type.Size, source.Stream.Length);
    }

    /// <summary>Hands over the dataset in runs along its fastest axis. It is read chunk by chunk, so that each is inflated once.</summary>
    private void ReadRuns(NativeDataset dataset, RunSink sink)
    {
        var lengths = dataset.Space.Dimensions;
        if (lengths.Length == 0)
        {
            Span<double> scalar = [0];
            ReadBlock(dataset, null, scalar);
            sink(scalar, 0);
            return;
        }

        var block = dataset.Layout.Class == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks[..lengths.Length] : PlainBlock(lengths);
        var size = ArrayLayout.Count(block.Select(length => checked((long)length)));
        if (size is < 1 or > int.MaxValue / 8)
            throw source.Error($"the dataset {MatrixFormatException.Quote(dataset.Name)} has chunks of {size:F0} numbers.");
        MemoryBudget.Require(24 * size, $"{source.Path}: one of its chunks");
        var buffer = new double[(int)size];
        var corner = new ulong[lengths.Length];
        do
        {
            ulong[] extent = [.. lengths.Select((length, axis) => Math.Min(block[axis], length - corner[axis]))];
            var values = buffer.AsSpan(0, (int)extent.Aggregate((product, length) => product * length));
            ReadBlock(dataset, new HyperslabSelection(lengths.Length, corner, extent), values);
            Scatter(values, corner, extent, lengths, sink);
        }
        while (Advance(corner, block, lengths));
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
        var type = dataset.Type;
        var kind = type.Class == H5DataTypeClass.FloatingPoint
            ? 'f'
            : type.Class != H5DataTypeClass.FixedPoint ? '?' : type.FixedPoint.IsSigned ? 'i' : 'u';
        switch (kind, type.Size)
        {
            case ('f', 8): Widen<double>(dataset, selection, block); break;
            case ('f', 4): Widen<float>(dataset, selection, block); break;
            case ('i', 1): Widen<sbyte>(dataset, selection, block); break;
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
