namespace Falc.IO.Storage;

/// <summary>Writes one file so that it appears whole or not at all.</summary>
internal static class AtomicFile
{
    /// <summary>Throws where <paramref name="path"/> cannot become a new file.</summary>
    public static void Check(string path, bool overwrite)
    {
        if (Directory.Exists(path))
            throw new IOException($"{path} is a folder. Name a file to write.");
        if (!overwrite && File.Exists(path))
            throw new IOException($"{path} exists. Use --force to replace it.");
        if (!Directory.Exists(Path.GetDirectoryName(Paths.Resolve(path))))
            throw new DirectoryNotFoundException($"{path}: its folder does not exist.");
    }

    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        Check(path, overwrite);
        var target = Paths.Resolve(path);
        var staged = Path.Join(Path.GetDirectoryName(target), $".falc-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(staged, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
                File.SetUnixFileMode(staged, File.GetUnixFileMode(target));
            File.Move(staged, target, overwrite);
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw WriteFailure.Of(path, staged, error);
        }
        finally
        {
            if (File.Exists(staged))
                File.Delete(staged);
        }
    }
}
