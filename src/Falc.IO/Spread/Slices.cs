using Falc.IO.Arrays;
using Falc.IO.Storage;
using Falc.Spread;

namespace Falc.IO.Spread;

/// <summary>What the readers share that can give each rank its own slice.</summary>
internal static class Slices
{
    public static void RefuseIfSpread(Source source, string what, string cure = "Rewrite it as .npy with 'falc convert'.")
    {
        if (source.Team.IsSpread)
            throw source.Error($"--mpi cannot read {what} in slices. It takes .npy files, HDF5 datasets and lists of cells. {cure}");
    }

    /// <summary>This rank's slice of an array of this shape.</summary>
    public static Slice Of(Source source, long[] shape)
    {
        if (shape.Length is not (1 or 2))
            RefuseIfSpread(source, $"an array of {shape.Length} axes", "Save it with two, such as pixels and frames.");
        if (shape.Max() > Array.MaxLength)
            throw source.Error($"the array is {ArrayLayout.Describe(shape)}, past the limit of {Array.MaxLength} along one axis.");
        return Slice.Even(source.Team, (int)shape[0], shape.Length > 1 ? (int)shape[1] : 1);
    }
}
