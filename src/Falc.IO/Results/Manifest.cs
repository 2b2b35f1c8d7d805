namespace Falc.IO;

/// <summary>The hidden list of the files in a result folder that Falc wrote. Nothing else is ever deleted.</summary>
internal static class Manifest
{
    public const string FileName = ".falc-files";

    /// <summary>The file that appears last and goes first where files must move one by one.</summary>
    public const string Report = "report.json";

    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    public static bool IsIn(string folder) => File.Exists(Path.Join(folder, FileName));

    /// <summary>Flushes every file below <paramref name="folder"/> to disk, and lists them.</summary>
    public static void Seal(string folder)
    {
        File.WriteAllLines(Path.Join(folder, FileName), [.. Walk(folder, "")]);
        foreach (var file in Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories))
        {
            using var handle = File.OpenHandle(file, FileMode.Open, FileAccess.ReadWrite);
            RandomAccess.FlushToDisk(handle);
        }
    }

    /// <summary>Deletes the listed files, the listed folders that this empties, and last the list.</summary>
    public static void DeleteListed(string folder)
    {
        if (!IsIn(folder))
            return;
        var listed = File.ReadLines(Path.Join(folder, FileName)).ToHashSet();
        foreach (var entry in Walk(folder, "").Where(listed.Contains).OrderBy(entry => entry != Report).ToList())
        {
            var path = Path.Join(folder, entry);
            if (!entry.EndsWith('/'))
                File.Delete(path);
            else if (!Directory.EnumerateFileSystemEntries(path).Any())
                Directory.Delete(path);
        }

        File.Delete(Path.Join(folder, FileName));
    }

    /// <summary>Relative paths, each folder after its content and with a final slash. Links are passed over: Falc writes none.</summary>
    private static IEnumerable<string> Walk(string folder, string prefix) =>
        new DirectoryInfo(folder).EnumerateFileSystemInfos("*", Everything).Where(entry => entry.LinkTarget is null).SelectMany(entry =>
            entry is DirectoryInfo
                ? Walk(entry.FullName, $"{prefix}{entry.Name}/").Append($"{prefix}{entry.Name}/")
                : [prefix + entry.Name]);
}
