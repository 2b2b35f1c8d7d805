using System.IO.Compression;
using System.Text;
using Falc.IO.Storage;

namespace Falc.IO.Arrays;

/// <summary>A zip archive of NumPy arrays, or a sparse matrix from scipy.sparse.save_npz.</summary>
internal sealed class NpzFile(Source source, ZipArchive archive)
{
    private const string Extension = ".npy";

    public static List<Variable> List(Source source) => With(source, file => file.IsSparse ? [] : file.List());

    public static MatrixData Read(Source source) =>
        With(source, file => file.IsSparse && source.Name is null ? file.ReadSparse() : file.ReadArray());

    private bool IsSparse => Has("format") && Has("shape") && Has("data");

    private static T With<T>(Source source, Func<NpzFile, T> use) => source.Guard(() =>
    {
        using var archive = new ZipArchive(source.Stream, ZipArchiveMode.Read, leaveOpen: true);
        return use(new NpzFile(source, archive));
    });

    private static bool IsArray(ZipArchiveEntry entry) =>
        ZipContent.IsVisible(entry) && entry.FullName.EndsWith(Extension, StringComparison.Ordinal);

    private bool Has(string name) => archive.GetEntry(name + Extension) is not null;

    private ZipPart Open(string name) =>
        new(source, archive.GetEntry(name + Extension) ?? throw source.Error($"its sparse matrix lacks the array '{name}'."));

    private List<Variable> List() =>
    [
        .. archive.Entries.Where(IsArray).Select(entry =>
        {
            using var part = new ZipPart(source, entry);
            var header = NpyFile.ReadHeader(source, part);
            var isCandidate = header.Type.IsReal && ArrayLayout.Count(header.Shape) > 1;
            return new Variable(entry.FullName[..^Extension.Length], header.ToString(), isCandidate, 0);
        }),
    ];

    private MatrixData ReadArray()
    {
        using var part = Open(source.Choose(List(), "array").Name);
        return NpyFile.Read(source, part, part.Length);
    }

    private MatrixData ReadSparse()
    {
        var form = ReadForm();
        if (ReadIndices("shape") is not [>= 0 and var rows, >= 0 and var columns])
            throw source.Error($"its sparse array does not have two axes of at most {int.MaxValue} each.");
        source.Note($"SciPy sparse matrix in {form} form");
        if (form is "csr" or "csc")
        {
            return CompressedSparse.FromStarts(
                source, rows, columns, ReadIndices("indptr"), ReadIndices("indices"), ReadValues(), byColumn: form == "csc");
        }

        return form == "coo"
            ? CompressedSparse.FromCells(source, rows, columns, ReadIndices("row"), ReadIndices("col"), ReadValues())
            : throw source.Error(
                $"its sparse matrix is in {MatrixFormatException.Quote(form)} form. Save it after .tocsr(), .tocsc() or .tocoo().");
    }

    private string ReadForm()
    {
        using var part = Open("format");
        NpyFile.ReadHeader(source, part);
        var text = new byte[Math.Min(part.Length - part.Position, 64)];
        part.ReadExactly(text);
        return Encoding.Latin1.GetString(text).Replace("\0", "", StringComparison.Ordinal);
    }

    private int[] ReadIndices(string name) => ReadList<int>(name, (type, part, list) => type.Read(part, list));

    private double[] ReadValues() => ReadList<double>("data", (type, part, list) => type.Read(part, list));

    private T[] ReadList<T>(string name, Action<ElementType, Stream, T[]> fill)
    {
        using var part = Open(name);
        var header = NpyFile.ReadRealHeader(source, part, part.Length);
        var count = ArrayLayout.Count(header.Shape);
        source.RequireSparse(0, 0, count);
        var list = new T[(int)count];
        fill(header.Type, part, list);
        return list;
    }
}
