using Falc.IO.Arrays;
using Falc.IO.Matlab;
using Falc.IO.Media;
using Falc.IO.Storage;
using PureHDF;
using PureHDF.VOL.Native;

namespace Falc.IO.Hdf5;

/// <summary>A plain HDF5 file: datasets in nested groups, named by their paths, with the last axis fastest.</summary>
internal sealed class Hdf5Reader(Source source) : IMatReader
{
    /// <summary>A dataset's key when Octave wrote it, with its axes reversed.</summary>
    private const long Reversed = 1;

    /// <summary>The attributes by which NetCDF says that the stored numbers are not the values.</summary>
    private static readonly string[] Codings = ["scale_factor", "add_offset", "_FillValue", "missing_value"];
    private readonly Hdf5File _hdf5 = new(source);

    public string Description => "HDF5 file";

    public List<Variable> List() => _hdf5.With(file =>
    {
        if (source.Name is { } name && name.Trim('/').Length > 0 && Find(file, "/" + name.Trim('/')) is { } named)
            return [named];
        var found = new List<(Variable Variable, bool IsTable)>();
        var objects = 0;
        var waiting = new Queue<(NativeGroup Group, string Path, int Depth)>([(file, "", 0)]);
        while (waiting.TryDequeue(out var parent))
        {
            var key = KeyIn(parent.Group);
            foreach (var child in parent.Group.Children().OrderBy(child => child.Name, NaturalOrder.Instance))
            {
                if (child is NativeGroup group && parent.Depth < Limits.Hdf5Depth)
                    waiting.Enqueue((group, $"{parent.Path}/{child.Name}", parent.Depth + 1));
                else if (child is NativeDataset dataset)
                    found.Add(Describe(dataset, $"{parent.Path}/{child.Name}", key));
                if (++objects > Limits.Hdf5Objects)
                    throw source.Error($"it lists over {Limits.Hdf5Objects} groups and datasets. Name one, as in {source.Path}:/PATH");
            }
        }

        // Beside a matrix, vectors are its axes or labels.
        var hasTable = found.Exists(item => item.IsTable);
        return found.ConvertAll(item => hasTable ? item.Variable with { IsCandidate = item.IsTable } : item.Variable);
    });

    public MatrixData Read(Variable variable) => _hdf5.With(file =>
    {
        var dataset = (NativeDataset)file.Dataset(variable.Name);
        if (!Hdf5File.TypeOf(dataset).IsReal)
            throw MatFile.NotReal(source, variable);
        if (Codings.Where(name => dataset.AttributeExists(name) && !IsNaN(dataset.Attribute(name))).ToList() is [_, ..] codings)
        {
            source.Warn($"the dataset {MatrixFormatException.Quote(variable.Name)} is read as stored, "
                + $"without its {string.Join(" and ", codings)}. If that matters, save it decoded, with NaN for gaps.");
        }

        return _hdf5.ReadArray(dataset, ShapeOf(dataset, variable.Key), variable.Key == Reversed);
    });

    /// <summary>The dataset at a whole path, which needs no walk through the file.</summary>
    private static Variable? Find(NativeFile file, string path) => file.LinkExists(path) && file.Get(path) is NativeDataset dataset
        ? Describe(dataset, path, path.LastIndexOf('/') is > 0 and var end ? KeyIn(file.Group(path[..end])) : 0).Variable
        : null;

    private static long KeyIn(IH5Group group) => group.AttributeExists("OCTAVE_NEW_FORMAT") ? Reversed : 0;

    private static (Variable Variable, bool IsTable) Describe(NativeDataset dataset, string path, long key)
    {
        var (shape, type) = (ShapeOf(dataset, key), Hdf5File.TypeOf(dataset));
        var isCandidate = type.IsReal && ArrayLayout.Count(shape) > 1;
        return (new Variable(path, $"{ArrayLayout.Describe(shape)} {type}", isCandidate, key), isCandidate && shape.Length > 1);
    }

    private static long[] ShapeOf(NativeDataset dataset, long key)
    {
        var shape = dataset.Space.Dimensions.Select(length => checked((long)length));
        return [.. key == Reversed ? shape.Reverse() : shape];
    }

    private static bool IsNaN(IH5Attribute attribute) =>
        attribute.Type.Class == H5DataTypeClass.FloatingPoint && attribute.Space.Dimensions is [] or [1] && attribute.Type.Size switch
        {
            sizeof(double) => double.IsNaN(attribute.Read<double>()),
            sizeof(float) => float.IsNaN(attribute.Read<float>()),
            _ => false,
        };
}
