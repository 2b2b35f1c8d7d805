using Falc.IO.Spread;
using Falc.IO.Storage;
using Falc.IO.Text;
using Falc.Spread;

namespace Falc.IO;

/// <summary>
/// A folder of results that appears whole or not at all. Prepare it before the solve, add files, then commit.
/// Disposing of it without a commit leaves things as they were. Ranks that share it make the same calls. Each writes its own slices,
/// and the first does all else.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private readonly Team _team;
    private readonly FolderSwap? _swap;
    private readonly string _staging;
    private readonly string _target;
    private readonly List<string> _notices = [];

    // What was staged when the folder was released. Null until then.
    private List<(string Name, long Length)>? _abandoned;

    private ResultFolder(string path, string target, FolderSwap? swap, Team team)
    {
        _team = team;
        _staging = team.FirstOf(swap?.Staging)!;
        Path = path;
        _target = target;
        HoldsOthersState = CheckpointFile.CommandIn(target) is not null;
        _swap = swap;
    }

    /// <summary>The folder, as the caller named it.</summary>
    public string Path { get; }

    /// <summary>Whether the folder holds the state of an unfinished run that this one does not go on from.</summary>
    public bool HoldsOthersState { get; private set; }

    /// <summary>Makes sure that results can go to <paramref name="path"/>, and reserves it.</summary>
    /// <param name="path">A new folder, an empty one, or one with earlier results.</param>
    /// <param name="force">Whether earlier results may be replaced.</param>
    /// <param name="inputs">Files (also FILE:NAME) and folders that must survive. A folder to resume from is not one of them.</param>
    /// <exception cref="IOException">The path cannot be used.</exception>
    public static ResultFolder Prepare(string path, bool force, params IEnumerable<string> inputs) =>
        Prepare(Team.Alone, path, force, inputs);

    /// <summary>The same for ranks that share the folder.</summary>
    public static ResultFolder Prepare(Team team, string path, bool force, IEnumerable<string> inputs)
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
        var swap = team.IsFirst ? new FolderSwap(path, target, force) : null;
        try
        {
            return new ResultFolder(path, target, swap, team);
        }
        catch
        {
            swap?.Dispose();
            throw;
        }
    }

    /// <summary>Opens earlier results for reading.</summary>
    public static SavedResult Open(string path) => new(path);

    /// <summary>Writes NAME with the format's extension. Labels that the format cannot hold go to text files beside it.</summary>
    public void Add(string name, MatrixData data, MatrixFormat format)
    {
        var (fileName, slice) = (name + MatrixFile.Extension(format), data.Slice);
        if (slice.Team.IsSpread && format == MatrixFormat.Npy)
            Stage(fileName, path => SharedFile.Write(_team, path, stream => NpySlice.Write(stream, data)));
        else
            AddLines(fileName, slice.Team, stream => MatrixFile.Write(stream, data, format, System.IO.Path.GetFileName(name)));
        if (format == MatrixFormat.Csv)
            return;
        if (data.RowLabels is { } rows)
            AddLines(name + SavedResult.RowLabelsSuffix, slice.AlongColumns, stream => LabelFile.Write(stream, rows));
        if (data.ColumnLabels is { } columns)
            AddLines(name + SavedResult.ColumnLabelsSuffix, slice.AlongRows, stream => LabelFile.Write(stream, columns));
    }

    /// <summary>Writes any file. Only the first rank does.</summary>
    public void Add(string fileName, Action<Stream> write) => Stage(fileName, path =>
    {
        using var stream = _team.IsFirst ? new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16) : null;
        if (stream is not null)
            write(stream);
    });

    /// <summary>Writes a stopped solve's state among its results.</summary>
    public void Add(WarmStart state) => Stage(ResumeFile.Name + ResumeFile.Extension, path => ResumeFile.Write(_team, path, state));

    /// <summary>Where to write a file or a subfolder that is to appear under <paramref name="relativePath"/>. Its parent exists.</summary>
    public string StagedPath(string relativePath)
    {
        var staged = System.IO.Path.GetFullPath(relativePath, _staging);
        if (staged == _staging || !Paths.IsWithin(staged, _staging))
            throw new ArgumentException($"'{relativePath}' is not inside the result folder.", nameof(relativePath));
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(staged)!);
        return staged;
    }

    /// <summary>Says which folder the run goes on from. If that is this one, the state in it is the run's own to replace.</summary>
    public void ResumeFrom(string folder, string command) =>
        HoldsOthersState &= Paths.Resolve(folder) != _target || CheckpointFile.CommandIn(_target) != command;

    /// <summary>Saves the state of the solve under way, beside any earlier results.</summary>
    public void SaveState(string command, WarmStart state)
    {
        try
        {
            SharedFile.OnFirst(_team, SetOthersStateAside);
            CheckpointFile.Write(_team, _target, _staging, command, state);
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw Failure(CheckpointFile.NameFor(command) + ResumeFile.Extension, error);
        }
    }

    /// <summary>Flushes everything to disk and makes it appear. Saved states go only where the results hold something better.</summary>
    public void Commit(Ending ending = Ending.Finished)
    {
        _team.Meet();
        if (_swap is null)
            return;
        try
        {
            if (ending == Ending.Resumable)
                SetOthersStateAside();
            _swap.Commit();
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw Explain(error) ?? WriteFailure.Of(Path, _staging, error);
        }

        if (ending != Ending.Stopped)
            CheckpointFile.Delete(_target);
        if (ending == Ending.Finished)
            CheckpointFile.DeleteThoseSetAside(_target);
        Dispose();
    }

    /// <summary>A sentence for each file that a save or the commit has moved out of the way since the last call.</summary>
    public string[] TakeNotices()
    {
        if (_swap is null)
            return [];
        var kept = _swap.Kept.Select(file => $"Your {Shown(file.Name)} is now {Shown(file.NewName)}, because a result needs its name.");
        string[] notices = [.. _notices, .. kept];
        _notices.Clear();
        _swap.Kept.Clear();
        return notices;
    }

    /// <summary>
    /// Rewords an error in writing below <see cref="StagedPath"/> so that it names the final path. Null for any other error.
    /// It serves after disposal too.
    /// </summary>
    public IOException? Explain(Exception error)
    {
        var staged = _abandoned ?? StagedFiles();
        if (WriteFailure.IsTooLarge(error))
            return staged.Count > 0 ? Failure(staged.MaxBy(file => file.Length).Name, error) : null;
        if (!WriteFailure.Is(error))
            return null;
        if (error.Message.Split($" : '{_staging}{System.IO.Path.DirectorySeparatorChar}") is [_, [.. var name, '\'']])
            return Failure(name, error);

        // An encoder's error begins with the bare name of its file.
        var message = error.Message.Replace(_staging, System.IO.Path.TrimEndingDirectorySeparator(Path), StringComparison.Ordinal);
        if (staged.Exists(file => message.StartsWith($"{file.Name} could not be written", StringComparison.Ordinal)))
            message = Shown(message);
        return message == error.Message ? null : new IOException(message, error);
    }

    public void Dispose()
    {
        _abandoned ??= StagedFiles();
        _swap?.Dispose();
    }

    /// <summary>Writes a file of which each of the writers has the next lines.</summary>
    private void AddLines(string fileName, Team writers, Action<Stream> write)
    {
        if (writers.IsSpread)
            Stage(fileName, path => SharedFile.Concatenate(writers, path, write));
        else
            Add(fileName, write);
    }

    private void Stage(string fileName, Action<string> write)
    {
        try
        {
            write(_team.IsFirst ? StagedPath(fileName) : System.IO.Path.GetFullPath(fileName, _staging));
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw Failure(fileName, error);
        }
    }

    private string Shown(string name) => System.IO.Path.Join(Path, name);

    private IOException Failure(string name, Exception error) =>
        WriteFailure.Of(Shown(name), System.IO.Path.GetFullPath(name, _staging), error);

    private List<(string Name, long Length)> StagedFiles() => _swap is null || !Directory.Exists(_staging) ? [] :
    [
        .. new DirectoryInfo(_staging).EnumerateFiles("*", SearchOption.AllDirectories)
            .Select(file => (System.IO.Path.GetRelativePath(_staging, file.FullName), file.Length)),
    ];

    private void SetOthersStateAside()
    {
        if (!HoldsOthersState)
            return;
        var aside = Shown(CheckpointFile.SetAside(_target));
        HoldsOthersState = false;
        _notices.Add($"The state of the earlier, unfinished run is now in {aside}. To go on from it, give that folder to --resume.");
    }
}
