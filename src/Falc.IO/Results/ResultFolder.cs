using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.IO;

/// <summary>
/// A folder of results that appears whole or not at all. Prepare it before the solve, add files, then commit.
/// Disposing of it without a commit leaves things as they were.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private readonly FolderSwap _swap;

    private ResultFolder(string path, FolderSwap swap)
    {
        Path = path;
        _swap = swap;
    }

    /// <summary>The folder, as the caller named it.</summary>
    public string Path { get; }

    /// <summary>Makes sure that results can go to <paramref name="path"/>, and reserves it.</summary>
    /// <param name="path">A new folder, an empty one, or one with earlier results.</param>
    /// <param name="force">Whether earlier results may be replaced.</param>
    /// <param name="inputs">Files (also FILE:NAME) and folders that must survive. A folder to resume from is not one of them.</param>
    /// <exception cref="IOException">The path cannot be used.</exception>
    public static ResultFolder Prepare(string path, bool force, params IEnumerable<string> inputs)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new IOException("The name of the output folder is empty.");
        var target = Paths.Resolve(path);
        if (inputs.FirstOrDefault(input => Paths.Covers(target, input)) is { } covered)
        {
            throw new IOException(
                $"{path} is or holds the input {covered}, and inputs are never replaced. Choose another folder with --output.");
        }

        if (File.Exists(target))
            throw new IOException($"{path} is a file. Name a folder with --output.");
        return new ResultFolder(path, new FolderSwap(path, target, force));
    }

    /// <summary>Opens earlier results for reading.</summary>
    public static SavedResult Open(string path) => new(path);

    /// <summary>Writes NAME with the format's extension. Labels that the format cannot hold go to text files beside it.</summary>
    public void Add(string name, MatrixData data, MatrixFormat format)
    {
        Add(name + MatrixFile.Extension(format), stream => MatrixFile.Write(stream, data, format, System.IO.Path.GetFileName(name)));
        if (format == MatrixFormat.Csv)
            return;
        if (data.RowLabels is { } rows)
            Add(name + SavedResult.RowLabelsSuffix, stream => LabelFile.Write(stream, rows));
        if (data.ColumnLabels is { } columns)
            Add(name + SavedResult.ColumnLabelsSuffix, stream => LabelFile.Write(stream, columns));
    }

    /// <summary>Writes any file.</summary>
    public void Add(string fileName, Action<Stream> write)
    {
        try
        {
            using var stream = new FileStream(StagedPath(fileName), FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
            write(stream);
        }
        catch (IOException error)
        {
            throw new IOException($"{System.IO.Path.Join(Path, fileName)} cannot be written: {error.Message}", error);
        }
    }

    /// <summary>Where to write a file or a subfolder that is to appear under <paramref name="relativePath"/>. Its parent exists.</summary>
    public string StagedPath(string relativePath)
    {
        var staged = System.IO.Path.GetFullPath(relativePath, _swap.Staging);
        if (staged == _swap.Staging || !Paths.IsWithin(staged, _swap.Staging))
            throw new ArgumentException($"'{relativePath}' is not inside the result folder.", nameof(relativePath));
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(staged)!);
        return staged;
    }

    /// <summary>Flushes everything to disk and makes it appear.</summary>
    public void Commit() => _swap.Commit();

    public void Dispose() => _swap.Dispose();
}
