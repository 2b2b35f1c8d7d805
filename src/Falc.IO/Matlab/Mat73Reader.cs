using System.Numerics;
using Falc.IO.Arrays;
using Falc.IO.Hdf5;
using Falc.IO.Spread;
using Falc.IO.Storage;
using PureHDF;
using PureHDF.VOL.Native;

namespace Falc.IO.Matlab;

/// <summary>MATLAB's save -v7.3: an HDF5 file whose datasets have their axes reversed, and whose sparse matrices are groups.</summary>
internal sealed class Mat73Reader(Source source) : IMatReader
{
    private const string SparseRows = "MATLAB_sparse";
    private readonly Hdf5File _hdf5 = new(source);

    public string Description => "MATLAB file, version 7.3";

    public List<Variable> List() =>
        _hdf5.With(file => file.Children().Where(child => !child.Name.StartsWith('#')).Select(Describe).ToList());

    public MatrixData Read(Variable variable) => _hdf5.With(file =>
    {
        var item = file.Get(variable.Name);
        if (!MatFile.IsNumeric(KindOf(item)) || IsComplex(item))
            throw MatFile.NotReal(source, variable);
        var shape = ShapeOf(item);
        if (item is IH5Group group)
            return ReadSparse(group, shape[0], shape[1]);

        return _hdf5.ReadArray((NativeDataset)item, shape, isReversed: true);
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
            : item.AttributeExists("MATLAB_empty") && _hdf5.ReadList<long>(dataset) is var stored && stored.Contains(0)
                && stored.All(length => length >= 0) ? stored
            : [.. dataset.Space.Dimensions.Reverse().Select(length => checked((long)length))];
    }

    private MatrixData ReadSparse(IH5Group group, long rows, long columns)
    {
        Slices.RefuseIfSpread(source, "a sparse MATLAB matrix", "Rewrite it as .mtx with 'falc convert'.");
        T[] Part<T>(string name)
            where T : INumberBase<T> => group.LinkExists(name) ? _hdf5.ReadList<T>((NativeDataset)group.Dataset(name)) : [];

        return CompressedSparse.FromStarts(source, rows, columns, Part<int>("jc"), Part<int>("ir"), Part<double>("data"), byColumn: true);
    }
}
