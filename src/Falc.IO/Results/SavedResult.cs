using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.IO;

/// <summary>An earlier result folder, open for reading.</summary>
internal sealed class SavedResult
{
    public const string RowLabelsSuffix = ".rows.txt";
    public const string ColumnLabelsSuffix = ".columns.txt";
    private static readonly MatrixFormat[] Formats =
        [MatrixFormat.Npy, MatrixFormat.Mat, MatrixFormat.Mtx, MatrixFormat.Csv, MatrixFormat.Parquet];
    private readonly string _folder;

    public SavedResult(string path)
    {
        // A run killed between its two renames leaves the earlier results under their waiting name.
        _folder = Directory.Exists(path) ? path : FolderSwap.Retired(Paths.Resolve(path));
        if (!Directory.Exists(_folder))
        {
            throw new DirectoryNotFoundException(
                File.Exists(path) ? $"{path} is a file, not a result folder." : $"{path}: there is no such folder.");
        }
    }

    /// <summary>The command of a run that saved its state here and never ended, if there was one.</summary>
    public string? UnfinishedCommand => CheckpointFile.CommandIn(_folder);

    /// <summary>The path of a file in the folder, such as report.json.</summary>
    public string PathOf(string fileName) => Path.Join(_folder, fileName);

    /// <summary>Whether the folder holds a matrix of this name, in any format.</summary>
    public bool Has(string name) => Find(name) is not null;

    /// <summary>Reads a matrix with its labels, whatever its format.</summary>
    public MatrixData Read(string name)
    {
        var data = MatrixFile.Read(
            Find(name) ?? throw new FileNotFoundException($"{_folder} holds no result named '{name}'."), ReadOptions.ForStoredArray);
        return data with
        {
            RowLabels = Labels(name + RowLabelsSuffix, data.Rows) ?? data.RowLabels,
            ColumnLabels = Labels(name + ColumnLabelsSuffix, data.Columns) ?? data.ColumnLabels,
        };
    }

    private string? Find(string name) => Formats.Select(format => PathOf(name + MatrixFile.Extension(format))).FirstOrDefault(File.Exists);

    private List<string>? Labels(string fileName, int count)
    {
        var path = PathOf(fileName);
        if (!File.Exists(path))
            return null;
        using var stream = File.OpenRead(path);
        var labels = LabelFile.Read(new RecordReader(stream, path, "\t"));
        return labels.Count == count
            ? labels
            : throw new MatrixFormatException(path, $"it lists {labels.Count} labels, and the matrix needs {count}.");
    }
}
