namespace Falc.IO.Media;

/// <summary>
/// Finds where a TIFF's pages are described. LibTiff.NET takes a broken chain of pages for its end, and counts them in 16 bits.
/// </summary>
internal sealed class TiffDirectories
{
    private const int SubfileTag = 254, WidthTag = 256, HeightTag = 257;

    /// <summary>The kinds of subfile that are no page: a smaller copy, and a mask.</summary>
    private const int NotAPage = 1 | 4;
    private const int ShortType = 3;
    private readonly Stream _file;
    private readonly long _length;
    private readonly bool _bigEndian;

    public TiffDirectories(Stream file)
    {
        _file = file;
        _length = file.Length;
        _bigEndian = Number(0, 1) == 'M';

        // BigTIFF has offsets and counts of eight bytes.
        var (countSize, offsetSize) = Number(2, 2) == '+' ? (8, 8) : (2, 4);
        var entrySize = 4 + (2 * offsetSize);
        var room = _length;
        var seen = new HashSet<long>();
        for (var at = Number(offsetSize, offsetSize); at != 0;)
        {
            var entries = Number(at, countSize);
            var first = at + countSize;
            room -= entries * entrySize;
            if (!seen.Add(at) || entries is < 1 or > ushort.MaxValue || room < 0)
                throw new InvalidDataException($"its list of pages is damaged at byte {at}, after {Offsets.Count} pages");

            // The library makes room for as many values as a tag claims, and for as many strips as the size calls for.
            long kind = 0;
            for (var entry = first; entry < first + (entries * entrySize); entry += entrySize)
            {
                var (tag, value) = (Number(entry, 2), Number(entry + 4 + offsetSize, Number(entry + 2, 2) == ShortType ? 2 : 4));
                if ((ulong)Number(entry + 4, offsetSize) > (ulong)_length)
                    throw new InvalidDataException($"the tag at byte {entry} promises more values than the file holds");
                if (tag is WidthTag or HeightTag && value > FrameGeometry.MaxSide)
                    throw new InvalidDataException($"a side is given as {value} pixels, and the limit is {FrameGeometry.MaxSide}");
                kind = tag == SubfileTag ? value : kind;
            }

            if ((kind & NotAPage) == 0)
                Offsets.Add(at);
            at = Number(first + (entries * entrySize), offsetSize);
        }

        Previews = seen.Count - Offsets.Count;
        if (Offsets.Count == 0)
            throw new InvalidDataException(Previews == 0 ? "it has no pages" : "it lists only previews, as a camera's raw file does");
    }

    public List<long> Offsets { get; } = [];

    /// <summary>How many thumbnails and masks were passed over.</summary>
    public int Previews { get; }

    public static bool IsTiff(ReadOnlySpan<byte> head) =>
        head.StartsWith("II*\0"u8) || head.StartsWith("MM\0*"u8) || head.StartsWith("II+\0"u8) || head.StartsWith("MM\0+"u8);

    private long Number(long at, int size)
    {
        if (at < 0 || at > _length - size)
            throw new InvalidDataException($"it is cut short after {Offsets.Count} pages");
        _file.Position = at;
        long value = 0;
        for (var k = 0; k < size; k++)
            value |= (long)_file.ReadByte() << (8 * (_bigEndian ? size - 1 - k : k));
        return value;
    }
}
