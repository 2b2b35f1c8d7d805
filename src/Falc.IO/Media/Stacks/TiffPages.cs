using System.Globalization;
using BitMiracle.LibTiff.Classic;

namespace Falc.IO.Media;

/// <summary>The pages of a TIFF, which are read from the file one at a time.</summary>
internal sealed class TiffPages : ImagePages
{
    /// <summary>The number of a compression that the library lacks. ffmpeg has it, and reads only a first page.</summary>
    private const int Lzma = 34925;
    private readonly Func<Picture> _readByFfmpeg;
    private readonly List<long> _offsets;
    private readonly List<string> _notes = [];
    private readonly FileStream _file;
    private readonly Tiff _tiff;

    public TiffPages(string path, TiffDirectories directories, Func<Picture> readByFfmpeg)
    {
        _readByFfmpeg = readByFfmpeg;
        _offsets = directories.Offsets;
        _file = File.OpenRead(path);
        try
        {
            _tiff = TiffCalls.Run(() => Tiff.ClientOpen("", "r", _file, new TiffStream()));
            ReadDescription(_tiff.GetField(TiffTag.IMAGEDESCRIPTION) is [var text, ..] ? text.ToString() ?? "" : "");
        }
        catch
        {
            _file.Dispose();
            throw;
        }

        if (directories.Previews > 0)
            _notes.Add($"Passed over {directories.Previews} of its pages, which are thumbnails or masks.");
    }

    public override int Count => _offsets.Count;

    public override IReadOnlyList<string> Notes => _notes;

    public override Picture Read(int page) => Count == 1 && _tiff.GetField(TiffTag.COMPRESSION) is [var kind, ..] && kind.ToInt() == Lzma
        ? _readByFfmpeg()
        : TiffCalls.Run(() => _tiff.SetSubDirectory(_offsets[page]) ? new TiffPage(_tiff, _file.Length).Read() : null);

    public override void Dispose()
    {
        _tiff.Dispose();
        _file.Dispose();
        base.Dispose();
    }

    /// <summary>ImageJ and tifffile may list only a stack's first page, and ImageJ interleaves channels and slices.</summary>
    private void ReadDescription(string text)
    {
        if ((Count == 1 && Stated("images") > 1) || text.Contains("\"truncated\": true", StringComparison.Ordinal))
            throw new InvalidDataException("it lists only the first of its pages. Save it as BigTIFF or as a folder of images");
        var (channels, slices) = (Stated("channels"), Stated("frames") > 1 ? Stated("slices") : 1);
        if (channels * slices is > 1 and var turn && turn < Count)
            _notes.Add($"Its pages take turns among {channels} channels and {slices} slices; --frames 0::{turn} takes the first of them.");

        long Stated(string key) => text.StartsWith("ImageJ=", StringComparison.Ordinal) && text.Split($"\n{key}=") is [_, var rest]
            && int.TryParse(rest.Split('\n')[0], NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count : 1;
    }
}
