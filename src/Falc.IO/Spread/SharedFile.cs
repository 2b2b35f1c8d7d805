using Falc.IO.Storage;
using Falc.Spread;

namespace Falc.IO.Spread;

/// <summary>One file of which each rank writes its own stretches. A failure to write on any rank is thrown on all.</summary>
internal static class SharedFile
{
    /// <summary>Makes the file, and returns once it is whole and on disk. The ranks must not meet while they write.</summary>
    public static void Write(Team team, string path, Action<Stream> write)
    {
        OnFirst(team, () =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Create(path).Dispose();
        });
        OnEach(team, () =>
        {
            using var stream = File.Exists(path)
                ? new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 1 << 16)
                : throw new IOException("the folder is not there. All ranks must write to one shared file system.");
            write(stream);
            stream.Flush(flushToDisk: true);
        });
    }

    /// <summary>Puts the ranks' texts one after another. Each is made twice, first to find its length.</summary>
    public static void Concatenate(Team team, string path, Action<Stream> write)
    {
        using var counter = new Counter();
        write(counter);
        var (first, _) = team.Place(counter.Count);
        Write(team, path, stream =>
        {
            stream.Position = first;
            write(stream);
        });
    }

    public static void OnFirst(Team team, Action change) => OnEach(team, team.IsFirst ? change : () => { });

    private static void OnEach(Team team, Action change)
    {
        string? cause = null;
        try
        {
            change();
        }
        catch (Exception error) when (team.IsSpread && WriteFailure.Is(error))
        {
            cause = $"{(team.IsFirst ? "" : $"on rank {team.Rank}, ")}{WriteFailure.CauseOf(error)}";
        }

        if (team.FirstOf(cause) is { } first)
            throw new IOException(first);
    }

    private sealed class Counter : MemoryStream
    {
        public long Count { get; private set; }

        public override void Write(ReadOnlySpan<byte> buffer) => Count += buffer.Length;

        public override void Write(byte[] buffer, int offset, int count) => Count += count;

        public override void WriteByte(byte value) => Count++;
    }
}
