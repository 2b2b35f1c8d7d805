using PureHDF.Filters;

namespace Falc.IO.Hdf5;

/// <summary>Expands chunks in h5py's LZF compression: runs of literal bytes, and copies of earlier ones.</summary>
internal sealed class LzfFilter : IH5Filter
{
    /// <summary>The top three bits of a control byte are the length of a copy, or zero for literals. The rest count bytes.</summary>
    private const int CountBits = 5, CountMask = (1 << CountBits) - 1, LongCopy = 7;
    private static readonly Lazy<bool> Registration = new(() =>
    {
        H5Filter.Register(new LzfFilter());
        return true;
    });

    public ushort FilterId => 32000;

    public string Name => "lzf";

    public static void Register() => _ = Registration.Value;

    public Memory<byte> Filter(FilterInfo info)
    {
        if (!info.Flags.HasFlag(H5FilterFlags.Decompress))
            throw new NotSupportedException("Falc's LZF filter only reads.");
        var packed = info.Buffer.Span;
        var chunk = new byte[info.ChunkSize];
        var (from, to) = (0, 0);
        while (from < packed.Length)
        {
            var (length, count) = (packed[from] >> CountBits, packed[from++] & CountMask);
            if (length == 0)
            {
                packed.Slice(from, count + 1).CopyTo(chunk.AsSpan(to));
                (from, to) = (from + count + 1, to + count + 1);
                continue;
            }

            length += 2 + (length == LongCopy ? packed[from++] : 0);
            for (var distance = (count << 8) + packed[from++] + 1; length > 0; length--, to++)
                chunk[to] = chunk[to - distance];
        }

        return to == chunk.Length ? chunk : throw new InvalidDataException("an LZF chunk is cut short.");
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];
}
