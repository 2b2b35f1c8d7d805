namespace Falc.IO.Storage;

/// <summary>Splits FILE:NAME, and compares paths through symbolic links.</summary>
internal static class Paths
{
    private const int MostLinks = 40;

    private static StringComparison Comparison =>
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>The file and the variable or sheet in FILE:NAME. A path that exists as it stands has no name.</summary>
    public static (string File, string? Name) Split(string path)
    {
        var first = OperatingSystem.IsWindows() ? Path.GetPathRoot(path.AsSpan()).Length : 1;
        if (Path.Exists(path))
            return (path, null);
        for (var colon = path.Length - 1; colon >= first; colon--)
        {
            if (path[colon] == ':' && File.Exists(path[..colon]))
                return (path[..colon], colon + 1 < path.Length ? path[(colon + 1)..] : null);
        }

        return (path, null);
    }

    /// <summary>The absolute path with every link followed. Its end need not exist.</summary>
    public static string Resolve(string path)
    {
        var links = 0;
        return Path.TrimEndingDirectorySeparator(Follow(Path.GetFullPath(path), ref links));
    }

    /// <summary>Whether <paramref name="path"/> is <paramref name="place"/> or lies below it. Both must be resolved.</summary>
    public static bool IsWithin(string path, string place) =>
        path.Equals(place, Comparison)
        || path.StartsWith(Path.EndsInDirectorySeparator(place) ? place : place + Path.DirectorySeparatorChar, Comparison);

    /// <summary>Whether replacing the resolved <paramref name="output"/> would touch an input, which may be FILE:NAME.</summary>
    public static bool Covers(string output, string input) => IsWithin(Resolve(Split(input).File), output);

    private static string Follow(string path, ref int links)
    {
        var current = Path.GetPathRoot(path)!;
        char[] separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];
        foreach (var part in path[current.Length..].Split(separators, StringSplitOptions.RemoveEmptyEntries))
        {
            var next = Path.GetFullPath(Path.Join(current, part));
            if (new FileInfo(next).LinkTarget is { } target)
            {
                if (++links > MostLinks)
                    throw new IOException($"{path}: its symbolic links form a loop.");
                next = Follow(Path.Combine(current, target), ref links);
            }

            current = next;
        }

        return current;
    }
}
