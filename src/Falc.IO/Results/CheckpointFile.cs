using Falc.IO.Spread;
using Falc.Spread;

namespace Falc.IO;

/// <summary>
/// The state of a solve under way: a hidden file in its output folder, named for the command and laid out like resume.npy.
/// It outlives a killed run. One that a later run does not go on from moves to a hidden subfolder, until a run there finishes.
/// </summary>
internal static class CheckpointFile
{
    private const string Prefix = FolderSwap.WorkPrefix + "state-";
    private const string AsidePrefix = FolderSwap.WorkPrefix + "unfinished-";

    /// <summary>The matrix's name, without an extension.</summary>
    public static string NameFor(string command) => Prefix + command;

    /// <summary>The command whose state a folder holds, if it holds one.</summary>
    public static string? CommandIn(string folder) =>
        FilesIn(folder) is [var file, ..] ? Path.GetFileNameWithoutExtension(file)[Prefix.Length..] : null;

    /// <summary>Writes the state in the staging folder, where the next run clears a torn one, and renames it once it is on disk.</summary>
    public static void Write(Team team, string folder, string staging, string command, WarmStart state)
    {
        var name = NameFor(command) + ResumeFile.Extension;
        var staged = Path.Join(staging, name);
        try
        {
            ResumeFile.Write(team, staged, state);
            SharedFile.OnFirst(team, () =>
            {
                Directory.CreateDirectory(folder);
                File.Move(staged, Path.Join(folder, name), overwrite: true);
            });
        }
        finally
        {
            if (team.IsFirst)
                File.Delete(staged);
        }
    }

    /// <summary>Moves a folder's state to a new subfolder, and returns that one's name.</summary>
    public static string SetAside(string folder)
    {
        var number = 1;
        while (Path.Exists(Path.Join(folder, AsidePrefix + number)))
            number++;
        var aside = Directory.CreateDirectory(Path.Join(folder, AsidePrefix + number));
        foreach (var file in FilesIn(folder))
            File.Move(file, Path.Join(aside.FullName, Path.GetFileName(file)));
        return aside.Name;
    }

    public static void Delete(string folder) => Array.ForEach(FilesIn(folder), File.Delete);

    public static void DeleteThoseSetAside(string folder)
    {
        foreach (var aside in Directory.GetDirectories(folder, AsidePrefix + "*"))
        {
            Delete(aside);
            if (!Directory.EnumerateFileSystemEntries(aside).Any())
                Directory.Delete(aside);
        }
    }

    private static string[] FilesIn(string folder) => Directory.Exists(folder) ? Directory.GetFiles(folder, Prefix + "*.npy") : [];
}
