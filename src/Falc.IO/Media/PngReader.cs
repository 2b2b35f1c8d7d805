using System.Buffers.Binary;
using System.IO.Compression;

namespace Falc.IO.Media;

/// <summary>
/// Reads PNG in every colour type and depth. StbImageSharp's managed interface drops the low half of 16-bit samples,
/// and it inflates without a bound.
/// </summary>
internal sealed class PngReader
{
    private const int DeflateMaxRatio = 1032;
    private const int Indexed = 3;

    private static readonly Pass[] Whole = [new(0, 0, 1, 1)];
    private static readonly Pass[] Adam7 =
        [new(0, 0, 8, 8), new(4, 0, 8, 8), new(0, 4, 4, 8), new(2, 0, 4, 4), new(0, 2, 2, 4), new(1, 0, 2, 2), new(0, 1, 1, 2)];

    private readonly int _depth;
    private readonly int _colourType;
    private readonly int _stored;
    private readonly Pass[] _passes;
    private byte[] _palette = [];
    private byte[] _transparency = [];

    private PngReader(ReadOnlySpan<byte> header, int fileLength)
    {
        var (width, height) = (BinaryPrimitives.ReadUInt32BigEndian(header), BinaryPrimitives.ReadUInt32BigEndian(header[4..]));
        _depth = header[8];
        _colourType = header[9];
        _stored = (_colourType, _depth) switch
        {
            (0, 1 or 2 or 4 or 8 or 16) or (Indexed, 1 or 2 or 4 or 8) => 1,
            (4, 8 or 16) => 2,
            (2, 8 or 16) => 3,
            (6, 8 or 16) => 4,
            _ => throw new InvalidDataException($"PNG has no colour type {_colourType} with {_depth} bits"),
        };
        if (header[10] != 0 || header[11] != 0 || header[12] > 1)
            throw new InvalidDataException("its compression, filter or interlace method is unknown");
        if ((double)width * height * _stored * _depth / 8 > (double)fileLength * DeflateMaxRatio)
            throw Picture.TooShort(width, height, fileLength);
        Picture.CheckSize(width, height);
        Width = (int)width;
        Height = (int)height;
        _passes = header[12] == 0 ? Whole : Adam7;
    }

    public int Width { get; }

    public int Height { get; }

    public int Orientation { get; private set; } = 1;

    /// <summary>The image of a plain PNG, or the one that an animated PNG shows where it is not played.</summary>
    public static Picture Read(ReadOnlySpan<byte> file)
    {
        var reader = Open(file, out var rest);
        using var compressed = new MemoryStream();
        for (var data = NextChunk(ref rest, out var type); !type.SequenceEqual("IEND"u8); data = NextChunk(ref rest, out type))
        {
            if (type.SequenceEqual("IDAT"u8))
                compressed.Write(data);
            else
                reader.Take(type, data);
        }

        compressed.Position = 0;
        return reader.Decode(compressed, reader.Width, reader.Height).Upright(reader.Orientation);
    }

    /// <summary>Reads the header, and gives the chunks that follow it.</summary>
    public static PngReader Open(ReadOnlySpan<byte> file, out ReadOnlySpan<byte> rest)
    {
        rest = file[PngWriter.Signature.Length..];
        var header = NextChunk(ref rest, out var type);
        return type.SequenceEqual("IHDR"u8) && header.Length == 13
            ? new PngReader(header, file.Length)
            : throw new InvalidDataException("it does not start with a header chunk");
    }

    /// <summary>Takes note of a chunk that says how pixels are to be understood.</summary>
    public void Take(ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        if (type.SequenceEqual("PLTE"u8))
            _palette = data.ToArray();
        else if (type.SequenceEqual("tRNS"u8))
            _transparency = data.ToArray();
        else if (type.SequenceEqual("eXIf"u8))
            Orientation = Exif.Orientation(data);
    }

    public static ReadOnlySpan<byte> NextChunk(scoped ref ReadOnlySpan<byte> rest, out ReadOnlySpan<byte> type)
    {
        if (rest.Length < 12 || BinaryPrimitives.ReadUInt32BigEndian(rest) > rest.Length - 12)
            throw new InvalidDataException("it is cut short");
        var data = rest.Slice(8, BinaryPrimitives.ReadInt32BigEndian(rest));
        type = rest[4..8];
        var critical = char.IsAsciiLetterUpper((char)type[0]) || type.SequenceEqual("fcTL"u8) || type.SequenceEqual("fdAT"u8);
        if (critical && PngWriter.Checksum(type, data) != BinaryPrimitives.ReadUInt32BigEndian(rest[(8 + data.Length)..]))
            throw new InvalidDataException("a checksum is wrong, so the file is damaged");
        rest = rest[(12 + data.Length)..];
        return data;
    }

    /// <summary>Decodes the whole image, or a part of an animation.</summary>
    public Picture Decode(Stream compressed, int width, int height)
    {
        var keyed = _colourType is 0 or 2 && _transparency.Length == 2 * _stored;
        var components = _colourType == Indexed ? (_transparency.Length > 0 ? 4 : 3) : _stored + (keyed ? 1 : 0);
        var white = _colourType == Indexed ? byte.MaxValue : (1 << _depth) - 1;
        var picture = new Picture(width, height, components, white, new ushort[width * height * components]);
        using var zlib = new ZLibStream(compressed, CompressionMode.Decompress);
        bool overlong;
        try
        {
            foreach (var pass in _passes)
                ReadPass(zlib, pass, picture);
            overlong = zlib.ReadByte() >= 0;
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw new InvalidDataException("its pixel data is damaged or cut short", error);
        }

        return overlong ? throw new InvalidDataException($"its pixel data expands past the stated {width}×{height}") : picture;
    }

    private void ReadPass(Stream zlib, Pass pass, Picture picture)
    {
        var columns = (picture.Width - pass.Left + pass.Across - 1) / pass.Across;
        if (columns == 0)
            return;
        var length = 1 + (((columns * _stored * _depth) + 7) / 8);
        var row = new byte[length];
        var above = new byte[length];
        for (var y = pass.Top; y < picture.Height; y += pass.Down)
        {
            zlib.ReadExactly(row);
            Unfilter(row[0], above.AsSpan(1), Math.Max(1, _stored * _depth / 8), row.AsSpan(1));
            for (var column = 0; column < columns; column++)
            {
                var at = (y * picture.Width) + pass.Left + (column * pass.Across);
                ReadPixel(row.AsSpan(1), column, picture.Samples.AsSpan(at * picture.Components, picture.Components));
            }

            (row, above) = (above, row);
        }
    }

    private void ReadPixel(ReadOnlySpan<byte> row, int column, Span<ushort> pixel)
    {
        if (_colourType == Indexed)
        {
            var entry = Sample(row, column);
            if ((3 * entry) + 3 > _palette.Length)
                throw new InvalidDataException("a pixel lies outside the palette");
            for (var i = 0; i < 3; i++)
                pixel[i] = _palette[(3 * entry) + i];
            if (pixel.Length == 4)
                pixel[3] = entry < _transparency.Length ? _transparency[entry] : byte.MaxValue;
            return;
        }

        for (var i = 0; i < _stored; i++)
            pixel[i] = Sample(row, (column * _stored) + i);
        for (var i = 0; i < _stored && pixel.Length > _stored; i++)
        {
            if (pixel[i] != BinaryPrimitives.ReadUInt16BigEndian(_transparency.AsSpan(2 * i)))
                pixel[_stored] = (ushort)((1 << _depth) - 1);
        }
    }

    private ushort Sample(ReadOnlySpan<byte> row, int index) => _depth switch
    {
        8 => row[index],
        16 => BinaryPrimitives.ReadUInt16BigEndian(row[(2 * index)..]),
        _ => (ushort)((row[index * _depth / 8] >> (8 - _depth - (index * _depth % 8))) & ((1 << _depth) - 1)),
    };

    private static void Unfilter(byte filter, ReadOnlySpan<byte> above, int pixelBytes, Span<byte> row)
    {
        for (var i = 0; i < row.Length && filter != 0; i++)
        {
            var left = i < pixelBytes ? 0 : row[i - pixelBytes];
            row[i] += (byte)(filter switch
            {
                1 => left,
                2 => above[i],
                3 => (left + above[i]) / 2,
                4 => Paeth(left, above[i], i < pixelBytes ? 0 : above[i - pixelBytes]),
                _ => throw new InvalidDataException($"PNG has no filter {filter}"),
            });
        }
    }

    private static int Paeth(int left, int up, int corner)
    {
        var toLeft = Math.Abs(up - corner);
        var toUp = Math.Abs(left - corner);
        var toCorner = Math.Abs(left + up - (2 * corner));
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }

    /// <summary>The grid of pixels that one interlace pass holds.</summary>
    private readonly record struct Pass(int Left, int Top, int Across, int Down);
}
