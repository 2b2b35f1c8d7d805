using BitMiracle.LibTiff.Classic;
using Falc.IO.Arrays;

namespace Falc.IO.Media;

/// <summary>Decodes the current page of a TIFF, from strips or tiles, with its channels side by side or in planes.</summary>
internal sealed class TiffPage
{
    /// <summary>Beyond what any of TIFF's codecs reaches on a blank page.</summary>
    private const double MostExpansion = 1 << 16;
    private readonly Tiff _tiff;
    private readonly int _width;
    private readonly int _height;
    private readonly int _bits;
    private readonly int _stored;
    private readonly Photometric _model;
    private readonly ElementType _type;

    public TiffPage(Tiff tiff, long fileLength)
    {
        _tiff = tiff;
        (_width, _height) = (Tag(TiffTag.IMAGEWIDTH), Tag(TiffTag.IMAGELENGTH));
        (_bits, _stored) = (Tag(TiffTag.BITSPERSAMPLE), Tag(TiffTag.SAMPLESPERPIXEL));
        _model = (Photometric)Tag(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);
        var kind = (SampleFormat)Tag(TiffTag.SAMPLEFORMAT) switch
        {
            SampleFormat.IEEEFP => 'f',
            SampleFormat.INT => 'i',
            SampleFormat.COMPLEXINT or SampleFormat.COMPLEXIEEEFP => 'c',
            _ => 'u',
        };

        // The library has put the bytes in this machine's order.
        _type = new ElementType(kind, _bits % 8 == 0 ? _bits / 8 : 0, !BitConverter.IsLittleEndian);
        var compression = (Compression)Tag(TiffTag.COMPRESSION, (int)Compression.NONE);
        if (!tiff.IsCodecConfigured(compression))
            throw new InvalidDataException($"its compression, number {(int)compression}, is not read. Save it with deflate or LZW");
        if ((double)_width * _height * _stored * _bits / 8 > fileLength * (compression == Compression.NONE ? 1 : MostExpansion))
            throw Picture.TooShort(_width, _height, fileLength);
        Picture.CheckSize(_width, _height);
        if ((double)BlockWidth * BlockHeight * _stored * _bits / 8 > Math.Min(Array.MaxLength, fileLength * MostExpansion))
            throw new InvalidDataException($"its strips or tiles of {BlockWidth}×{BlockHeight} are too large");
        if (tiff.GetField(TiffTag.STRIPBYTECOUNTS) is [var counts] && counts.TolongArray().Any(count => count > fileLength))
            throw Picture.TooShort(_width, _height, fileLength);
    }

    private int BlockWidth => _tiff.IsTiled() ? Tag(TiffTag.TILEWIDTH) : _width;

    private int BlockHeight => _tiff.IsTiled() ? Tag(TiffTag.TILELENGTH)
        : Tag(TiffTag.ROWSPERSTRIP) is > 0 and var rows ? Math.Min(rows, _height)
        : _height;

    /// <summary>Whether the samples run from black to a white, and are not measured values.</summary>
    private bool HasWhite => _type.Kind == 'u' && _bits is >= 1 and <= 16;

    /// <summary>Null where the library fails.</summary>
    public Picture? Read()
    {
        var orientation = Tag(TiffTag.ORIENTATION, 1);
        var isPlain = _model is Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.RGB;
        return (isPlain ? ReadSamples() : ReadConverted(orientation))?.Upright(orientation);
    }

    private int Tag(TiffTag tag, int fallback = 0) => _tiff.GetFieldDefaulted(tag) is [var value, ..] ? value.ToInt() : fallback;

    /// <summary>Palettes, CMYK, YCbCr and Lab, which the library turns into colours of 8 bits, packed with red lowest.</summary>
    private Picture? ReadConverted(int orientation)
    {
        var packed = new int[_width * _height];
        if (!_tiff.ReadRGBAImageOriented(_width, _height, packed, (Orientation)orientation, stopOnError: true))
            return null;
        var samples = new ushort[3 * packed.Length];
        for (var k = 0; k < samples.Length; k++)
            samples[k] = (byte)(packed[k / 3] >> (8 * (k % 3)));
        return new Picture(_width, _height, 3, byte.MaxValue, samples);
    }

    private Picture? ReadSamples()
    {
        if (!HasWhite && (!_type.IsReal || _type.IsLongDouble))
            throw new InvalidDataException($"its samples are complex, or have {_bits} bits. Save them as 16-bit or float");
        var colours = _model == Photometric.RGB ? 3 : 1;
        var hasAlpha = _stored == colours + 1 && _tiff.GetField(TiffTag.EXTRASAMPLES) is [_, var kinds]
            && kinds.ToByteArray() is [(byte)ExtraSample.ASSOCALPHA or (byte)ExtraSample.UNASSALPHA];
        if (_stored < colours || (colours == 1 && _stored > 1 && !hasAlpha) || _stored > 4)
            throw new InvalidDataException($"it has {_stored} bands, and only grey and colour are read. Save each band as a page");

        var length = _width * _height * _stored;
        MemoryBudget.Require(HasWhite ? 0 : 2.0 * sizeof(double) * length, $"Decoding an image of {_width}×{_height}");
        var picture = HasWhite
            ? new Picture(_width, _height, _stored, (1 << _bits) - 1, new ushort[length])
            : new Picture(_width, _height, _stored, 0, []) { Values = new double[length] };
        var planes = (PlanarConfig)Tag(TiffTag.PLANARCONFIG) == PlanarConfig.SEPARATE ? _stored : 1;
        var (across, down) = (BlockWidth, BlockHeight);
        if (across < 1 || down < 1)
            return null;
        var row = new double[Math.Min(across, _width) * _stored / planes];
        var rowBytes = (int)((((long)across * (_stored / planes) * _bits) + 7) / 8);
        MemoryBudget.Require((double)rowBytes * down, $"Decoding a strip or tile of {across}×{down}");
        var block = new byte[rowBytes * down];
        using var bytes = new MemoryStream(block);
        var index = 0;
        for (var plane = 0; plane < planes; plane++)
        {
            for (var top = 0; top < _height; top += down)
            {
                for (var left = 0; left < _width; left += across, index++)
                {
                    var rows = Math.Min(down, _height - top);
                    var read = _tiff.IsTiled() ? _tiff.ReadEncodedTile(index, block, 0, -1) : _tiff.ReadEncodedStrip(index, block, 0, -1);
                    if (read < rows * rowBytes)
                        return null;
                    var values = row.AsSpan(0, Math.Min(across, _width - left) * _stored / planes);
                    for (var y = 0; y < rows; y++)
                    {
                        bytes.Position = y * rowBytes;
                        Unpack(bytes, values);
                        Store(values, picture, ((((top + y) * _width) + left) * _stored) + plane, planes);
                    }
                }
            }
        }

        return picture;
    }

    /// <summary>Samples that do not fill whole bytes follow each other, highest bit first.</summary>
    private void Unpack(Stream bytes, Span<double> values)
    {
        if (_type.Size > 0)
        {
            _type.Read(bytes, values);
            return;
        }

        var (held, count) = (0, 0);
        foreach (ref var value in values)
        {
            for (; count < _bits; count += 8)
                held = (held << 8) | bytes.ReadByte();
            count -= _bits;
            value = (held >> count) & ((1 << _bits) - 1);
        }
    }

    private void Store(ReadOnlySpan<double> values, Picture picture, int at, int step)
    {
        var isInverted = _model == Photometric.MINISWHITE;
        for (var k = 0; k < values.Length; k++, at += step)
        {
            if (picture.Values is { } measured)
                measured[at] = values[k];
            else
                picture.Samples[at] = (ushort)(isInverted && at % _stored == 0 ? picture.White - values[k] : values[k]);
        }
    }
}
