using Falc.IO.Storage;

namespace Falc.IO;

/// <summary>
/// Puts a staged folder in the place of a target by renaming, under a lock, and repairs what a killed run left.
/// A target that cannot be renamed (a mount point, the current folder, or one in a read-only parent) is staged inside
/// itself, and its files move one by one once all are on disk.
/// </summary>
internal sealed class FolderSwap : IDisposable
{
    public const string WorkPrefix = ".falc-";
    private readonly string _shownPath;
    private readonly string _target;
    private readonly bool _inPlace;
    private readonly List<string> _createdParents = [];
    private FileStream? _lock;

    public FolderSwap(string shownPath, string target, bool force)
    {
        _shownPath = shownPath;
        _target = target;
        try
        {
            _inPlace = Directory.Exists(target) && !CanRename(target);
            for (var path = target; Path.GetDirectoryName(path) is { } parent && !Path.Exists(parent); path = parent)
                _createdParents.Add(parent);
            Reserve();
            CheckTarget(force);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Staging => WorkPath("new");

    /// <summary>The user's files that had to make way for results: each name, and the one that it has now.</summary>
    public List<(string Name, string NewName)> Kept { get; } = [];

    /// <summary>Where earlier results wait while they are replaced.</summary>
    public static string Retired(string target) => Sibling(target, "old");

    // Complete results whose files are being moved into the target one by one.
    private string Ready => Path.Join(_target, WorkPrefix + "ready");

    /// <summary>Puts the results in place. The lock is held until disposal.</summary>
    public void Commit()
    {
        ObjectDisposedException.ThrowIf(_lock is null, this);
        Manifest.Seal(Staging);
        if (_inPlace)
        {
            Directory.Move(Staging, Ready);
        }
        else
        {
            if (Directory.Exists(_target))
            {
                if (!OperatingSystem.IsWindows())
                    File.SetUnixFileMode(Staging, File.GetUnixFileMode(_target));
                Directory.Move(_target, Retired(_target));
            }

            Directory.Move(Staging, _target);
        }

        Tidy();
    }

    public void Dispose()
    {
        try
        {
            if (_lock is not null)
                Tidy();
        }
        finally
        {
            _lock?.Dispose();
            _lock = null;
        }

        foreach (var parent in _createdParents.Where(path => Directory.Exists(path) && !Directory.EnumerateFileSystemEntries(path).Any()))
            Directory.Delete(parent);
    }

    private static string Sibling(string target, string role) =>
        Path.Join(Path.GetDirectoryName(target), $".{Path.GetFileName(target)}{WorkPrefix}{role}");

    private string WorkPath(string role) => _inPlace ? Path.Join(_target, WorkPrefix + role) : Sibling(_target, role);

    private static bool CanRename(string target) =>
        Path.GetDirectoryName(target) is { } parent
        && !Paths.IsWithin(Paths.Resolve("."), target)
        && !Environment.GetLogicalDrives().Contains(target)
        && IsWritable(parent);

    private static bool IsWritable(string folder)
    {
        try
        {
            File.Create(Path.Join(folder, WorkPrefix + Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Reserve()
    {
        var lockPath = WorkPath("lock");
        try
        {
            if (Directory.Exists(_target) && !IsWritable(_target))
                throw new IOException("it cannot be written to.");
            Directory.CreateDirectory(Path.GetDirectoryName(lockPath)!);
            _lock = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 1, FileOptions.DeleteOnClose);
            Settle();
            Directory.CreateDirectory(Staging);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error is UnauthorizedAccessException ? "permission is denied."
                : _lock is null && File.Exists(lockPath) ? "another run is writing to it."
                : error is DirectoryNotFoundException or FileNotFoundException || File.Exists(Path.GetDirectoryName(lockPath))
                ? "a part of its path is not a folder, or cannot be made."
                : error.Message;
            throw new IOException($"{_shownPath} cannot take the results: {cause}", error);
        }
    }

    private void CheckTarget(bool force)
    {
        if (Manifest.IsIn(_target))
        {
            if (!force)
                throw new IOException($"{_shownPath} holds earlier results. Use --force to replace them, or another folder with --output.");
        }
        else if (Directory.Exists(_target)
            && Directory.EnumerateFileSystemEntries(_target).Select(Path.GetFileName).FirstOrDefault(IsContent) is { } name)
        {
            throw new IOException(
                $"{_shownPath} holds files that are not Falc's results, such as {name}. Name a new or empty folder with --output.");
        }
    }

    private static bool IsContent(string? name) =>
        name is not (".DS_Store" or "Thumbs.db" or "desktop.ini" or "lost+found" or ".gitkeep" or ".gitignore")
        && !name!.StartsWith(WorkPrefix, StringComparison.Ordinal);

    private void Tidy()
    {
        try
        {
            Settle();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException && !Directory.Exists(Ready))
        {
            // Only tidying is left, which the next run repeats.
        }
    }

    /// <summary>Brings any state that a commit passes through to whole results, old or new, and removes the rest.</summary>
    private void Settle()
    {
        var retired = Retired(_target);
        if (Directory.Exists(retired) && !Directory.Exists(_target))
        {
            Directory.Move(retired, _target);
        }
        else if (Directory.Exists(retired))
        {
            Manifest.DeleteListed(retired);
            MergeInto(retired, _target, incomingWins: false);
        }

        if (Directory.Exists(Ready))
        {
            if (Manifest.IsIn(Ready))
            {
                Manifest.DeleteListed(_target);
                File.Move(Path.Join(Ready, Manifest.FileName), Path.Join(_target, Manifest.FileName));
            }

            MergeInto(Ready, _target, incomingWins: true);
        }

        if (Directory.Exists(Staging))
            Directory.Delete(Staging, recursive: true);
    }

    /// <summary>Moves a folder's content into another. Of two entries with one name, the user's is renamed NAME.kept.</summary>
    private void MergeInto(string source, string destination, bool incomingWins)
    {
        foreach (var entry in Directory.GetFileSystemEntries(source).OrderBy(entry => Path.GetFileName(entry) == Manifest.Report))
        {
            var place = Path.Join(destination, Path.GetFileName(entry));
            var spare = place;
            while (Path.Exists(spare))
                spare += ".kept";
            if (incomingWins && spare != place)
                Directory.Move(place, spare);
            Directory.Move(entry, incomingWins ? place : spare);
            if (spare != place)
                Kept.Add((Path.GetFileName(place), Path.GetFileName(spare)));
        }

        Directory.Delete(source);
    }
}
