using System.IO.Compression;

namespace Falc.IO.Storage;

/// <summary>Tells what a zip archive is from the names in it, and lists the files of a plain one.</summary>
internal static class ZipContent
{
    private static readonly HashSet<string> DataExtensions = new(StringComparer.OrdinalIgnoreCase)
    {
        ".csv", ".tsv", ".tab", ".txt", ".dat", ".data", ".npy", ".npz", ".mat", ".mtx", ".xlsx", ".xlsm", ".xls",
        ".h5", ".hdf5", ".nc", ".parquet", ".gz",
    };

    private static readonly string[] Paperwork = ["readme", "license", "licence", "copying", "citation", "changelog"];

    /// <summary>A workbook or NumPy arrays. Null for a plain archive of files.</summary>
    public static MatrixFormat? Identify(Source source) => source.Guard<MatrixFormat?>(() =>
    {
        using var archive = new ZipArchive(source.Stream, ZipArchiveMode.Read, leaveOpen: true);
        var names = archive.Entries.Select(entry => entry.FullName.Replace('\\', '/')).ToList();
        bool Has(string name) => names.Contains(name, StringComparer.OrdinalIgnoreCase);

        if (Has("mimetype") && Has("content.xml"))
            throw ForeignFormats.Refusal(source, "an OpenDocument file (ODS)", "Save it as .xlsx or CSV.");
        if (Has("word/document.xml") || Has("ppt/presentation.xml"))
            throw ForeignFormats.Refusal(source, "a Word or PowerPoint document");
        if (Has("Index/Document.iwa"))
            throw ForeignFormats.Refusal(source, "an Apple Numbers document", "Export it as .xlsx or CSV.");
        if (names.Exists(name => name.EndsWith("/data.pkl", StringComparison.Ordinal)))
            throw ForeignFormats.Refusal(source, "a PyTorch file", "Save the tensor with numpy.save.");
        if (Has("_rels/.rels") || Has("xl/workbook.xml") || Has("xl/workbook.bin"))
            return MatrixFormat.Xlsx;

        // NumPy's arrays are asked for without their extension, and a zip archive's files with it.
        var members = List(archive);
        var isArrays = members is [var first, ..] && IsArray(first) && members.TrueForAll(member => IsArray(member) || !member.IsCandidate);
        return isArrays && !members.Exists(member => source.Name is { } name && member.AnswersTo(name))
            ? MatrixFormat.Npz
            : null;

        static bool IsArray(Variable member) => member.Name.EndsWith(".npy", StringComparison.Ordinal);
    });

    /// <summary>Whether an entry is a file of the user's: not a folder, not hidden, and not one of the companions from macOS.</summary>
    public static bool IsVisible(ZipArchiveEntry entry) =>
        entry.FullName.Split('/', '\\') is [.., not ""] parts && !parts.Any(part => part is "__MACOSX" or ['.', not '.', ..]);

    public static List<Variable> List(ZipArchive archive) =>
    [
        .. archive.Entries.Index().Where(entry => IsVisible(entry.Item)).Select(entry =>
            new Variable(entry.Item.FullName.Replace('\\', '/'), $"{entry.Item.Length} bytes", MayBeData(entry.Item.Name), entry.Index)),
    ];

    /// <summary>The parts of MEMBER:NAME. A name that is no member's is left for the file that is meant.</summary>
    public static (string? Member, string? Inner) SplitName(List<Variable> members, string? name)
    {
        if (name is null || members.Exists(member => member.AnswersTo(name)))
            return (name, null);
        if (name.Split(':', 2) is [var outer, var inner] && members.Exists(member => member.AnswersTo(outer)))
            return (outer, inner);
        return DataExtensions.Contains(Path.GetExtension(name)) ? (name, null) : (null, name);
    }

    private static bool MayBeData(string name) =>
        DataExtensions.Contains(Path.GetExtension(name))
        && !Paperwork.Contains(Path.GetFileNameWithoutExtension(name), StringComparer.OrdinalIgnoreCase);
}
