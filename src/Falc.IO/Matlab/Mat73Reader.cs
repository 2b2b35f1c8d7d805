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
    private const int SlabLength = 1 << 19;

    private delegate void SlabSink(Span<double> slab, int start);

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
            ReadSlabs(dataset, (slab, start) => layout.Move(slab, start, data.Dense.Values, toCells: true));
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

    private static void Widen<T>(NativeDataset dataset, Selection? selection, Span<double> slab)
        where T : unmanaged, INumberBase<T>
    {
        // The numbers arrive at the front of the slab and widen from the back, so that none is overwritten before it is read.
        var stored = MemoryMarshal.Cast<double, T>(slab)[..slab.Length];
        dataset.Read(stored, selection);
        for (var k = slab.Length - 1; k >= 0; k--)
            slab[k] = double.CreateTruncating(stored[k]);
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
        ReadSlabs(dataset, (slab, start) =>
        {
            for (var k = 0; k < slab.Length; k++)
                list[start + k] = T.CreateSaturating(slab[k]);
        });
        return list;
    }

    /// <summary>Chunks that were never written take no room, so only other layouts are bound by the file's size.</summary>
    private void RequireBytes(NativeDataset dataset, long[] shape)
    {
        if (dataset.Layout.Class != H5DataLayoutClass.Chunked)
            ArrayLayout.RequireBytes(source, shape, dataset.Type.Size, source.Stream.Length);
    }

    /// <summary>Reads along the slowest axis, in whole chunks, so that each is inflated once.</summary>
    private void ReadSlabs(NativeDataset dataset, SlabSink sink)
    {
        var lengths = dataset.Space.Dimensions;
        var (outer, inner) = lengths.Length == 0
            ? (1, 1)
            : ((int)lengths[0], (int)lengths.Skip(1).Aggregate(1UL, (product, length) => product * length));
        var chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? (int)Math.Clamp(dataset.Layout.Chunks[0], 1, (ulong)outer) : 1;
        var step = Math.Min(outer, chunk * Math.Max(1, SlabLength / inner / chunk));
        MemoryBudget.Require(8.0 * step * inner, $"{source.Path}: reading its chunks");
        var buffer = new double[step * inner];
        for (var done = 0; done < outer;)
        {
            var count = Math.Min(step, outer - done);
            var slab = buffer.AsSpan(0, count * inner);
            var selection = lengths.Length == 0 ? null
                : new HyperslabSelection(lengths.Length, [(ulong)done, .. new ulong[lengths.Length - 1]], [(ulong)count, .. lengths[1..]]);
            ReadSlab(dataset, selection, slab);
            sink(slab, done * inner);
            done += count;
        }
    }

    private void ReadSlab(NativeDataset dataset, Selection? selection, Span<double> slab)
    {
        var type = dataset.Type;
        var kind = type.Class == H5DataTypeClass.FloatingPoint
            ? 'f'
            : type.Class != H5DataTypeClass.FixedPoint ? '?' : type.FixedPoint.IsSigned ? 'i' : 'u';
        switch (kind, type.Size)
        {
            case ('f', 8): Widen<double>(dataset, selection, slab); break;
            case ('f', 4): Widen<float>(dataset, selection, slab); break;
            case ('i', 1): Widen<sbyte>(dataset, selection, slab); break;
            case ('i', 2): Widen<short>(dataset, selection, slab); break;
            case ('i', 4): Widen<int>(dataset, selection, slab); break;
            case ('i', 8): Widen<long>(dataset, selection, slab); break;
            case ('u', 1): Widen<byte>(dataset, selection, slab); break;
            case ('u', 2): Widen<ushort>(dataset, selection, slab); break;
            case ('u', 4): Widen<uint>(dataset, selection, slab); break;
            case ('u', 8): Widen<ulong>(dataset, selection, slab); break;
            default: throw source.Error($"the dataset {MatrixFormatException.Quote(dataset.Name)} does not hold real numbers.");
        }
    }
}
