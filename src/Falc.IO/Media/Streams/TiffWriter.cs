using System.Numerics;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Falc.IO.Media;

/// <summary>Writes frames as uncompressed TIFF pages of 8 bits, 16 bits or floats: all in one file, or each in its own.</summary>
/// <param name="paths">Each frame's file.</param>
/// <param name="shape">The frames' size.</param>
/// <param name="content">What they show.</param>
/// <param name="sampleBytes">1 or 2 for values from 0 to 255, and 4 for any.</param>
internal sealed class TiffWriter(IReadOnlyList<string> paths, FrameShape shape, FrameContent content, int sampleBytes) : FrameWriter(shape)
{
    /// <summary>Room for a page's tags, in judging whether a file needs BigTIFF's offsets.</summary>
    private const int PageOverhead = 512;
    private readonly byte[] _row = new byte[shape.Width * shape.Channels * sampleBytes];
    private FileStream? _file;
    private Tiff? _tiff;
    private int _written;

    public override void Write<T>(ReadOnlySpan<T> pixels)
    {
        if (_written == 0 || paths[_written] != paths[_written - 1])
            Open(paths[_written]);
        var tiff = _tiff!;
        Call(() => Describe(tiff));
        var length = _row.Length / sampleBytes;
        for (var y = 0; y < Shape.Height; y++)
        {
            Pack(pixels.Slice(y * length, length));
            Call(() => tiff.WriteScanline(_row, y));
        }

        Call(tiff.WriteDirectory);
        _written++;
    }

    public override void Finish()
    {
        _file?.Dispose();
        _file = null;
    }

    /// <summary>Each page is whole once it is written, so the library has nothing left to flush.</summary>
    public override void Dispose() => Finish();

    private void Open(string path)
    {
        Finish();
        var pages = path == paths[^1] ? paths.Count - _written : 1;
        var isBig = (((double)_row.Length * Shape.Height) + PageOverhead) * pages > int.MaxValue;
        _file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite);
        Call(() => (_tiff = Tiff.ClientOpen("", isBig ? "w8" : "w", _file, new TiffStream())) is not null);
    }

    private bool Describe(Tiff tiff) =>
        tiff.SetField(TiffTag.IMAGEWIDTH, Shape.Width)
        && tiff.SetField(TiffTag.IMAGELENGTH, Shape.Height)
        && tiff.SetField(TiffTag.ROWSPERSTRIP, Shape.Height)
        && tiff.SetField(TiffTag.SAMPLESPERPIXEL, Shape.Channels)
        && tiff.SetField(TiffTag.BITSPERSAMPLE, 8 * sampleBytes)
        && tiff.SetField(TiffTag.SAMPLEFORMAT, sampleBytes == sizeof(float) ? SampleFormat.IEEEFP : SampleFormat.UINT)
        && tiff.SetField(TiffTag.PHOTOMETRIC, Shape.Channels == 1 ? Photometric.MINISBLACK : Photometric.RGB)
        && tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);

    private void Pack<T>(ReadOnlySpan<T> values)
        where T : unmanaged, INumberBase<T>
    {
        var isMagnitude = content == FrameContent.Difference;
        if (sampleBytes == 1)
        {
            PixelOrder.ToBytes(values, isMagnitude, _row);
            return;
        }

        for (var k = 0; k < values.Length; k++)
        {
            var value = double.CreateTruncating(isMagnitude ? T.Abs(values[k]) : values[k]);
            if (sampleBytes == sizeof(float))
                MemoryMarshal.Write(_row.AsSpan(k * sampleBytes), (float)value);
            else
                MemoryMarshal.Write(_row.AsSpan(k * sampleBytes), PngWriter.ToDeep(value));
        }
    }

    private void Call(Func<bool> step)
    {
        try
        {
            TiffCalls.Run(() => step() ? this : null);
        }
        catch (InvalidDataException error)
        {
            throw new IOException($"{Path.GetFileName(paths[_written])} could not be written: {error.Message}.", error);
        }
    }
}
