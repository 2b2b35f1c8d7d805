using System.Text;

namespace Falc.IO.Storage;

/// <summary>Names the formats that are known and not read, so that a sound file is not called damaged.</summary>
internal static class ForeignFormats
{
    private const string Resave = "Save it as CSV, .npy, .mat, .mtx, .parquet, .h5 or .xlsx.";
    private const string Unpack = "Unpack it first; only gzip and zip are opened.";
    private const string FromR = "In R, load it and save the table with write.csv.";
    private const string AsFrames = "pcp, transform and background read images and videos that have their usual extension.";

    /// <summary>Signatures as Latin-1 text, with offsets. A plain word could be in a table, so it counts only in binary data.</summary>
    private static readonly (string Kind, string Cure, int Offset, string[] Signatures)[] Known =
    [
        ("an R workspace (.RData)", FromR, 0, ["RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n"]),
        ("an R object (.rds)", FromR, 0, ["X\n\0\0\0\u0002", "X\n\0\0\0\u0003"]),
        ("a Feather or Arrow file", "Save it as Parquet.", 0, ["ARROW1", "FEA1"]),
        ("an Arrow stream", "Save it as Parquet.", 0, ["\u00FF\u00FF\u00FF\u00FF"]),
        ("a NetCDF classic file", "'nccopy -k nc4' rewrites it as HDF5.", 0, ["CDF\u0001", "CDF\u0002", "CDF\u0005"]),
        ("an HDF4 file", "'h4toh5' rewrites it as HDF5.", 0, ["\u000E\u0003\u0013\u0001"]),
        ("an SQLite database", "Export the table as CSV.", 0, ["SQLite format 3\0"]),
        ("a DuckDB database", "Export the table as Parquet.", 8, ["DUCK"]),
        ("a Stata file", Resave, 0, ["<stata_dta>", "q\u0002\u0001\0", "r\u0002\u0001\0", "s\u0002\u0001\0"]),
        ("an SPSS file", Resave, 0, ["$FL2", "$FL3"]),
        ("a SAS file", Resave, 12, ["\u00C2\u00EA\u0081\u0060"]),
        ("a SAS transport file", Resave, 0, ["HEADER RECORD*******LIB"]),
        ("a Python pickle", Resave, 0, ["\u0080\u0002", "\u0080\u0003", "\u0080\u0004", "\u0080\u0005"]),
        ("in Octave's binary format", "Save it with -v7 or -text.", 0, ["Octave-1-"]),
        ("an Avro file", Resave, 0, ["Obj\u0001"]),
        ("an encrypted Parquet file", "Save a copy without encryption.", 0, ["PARE"]),
        ("compressed with bzip2", Unpack, 4, ["1AY&SY"]),
        ("compressed with xz", Unpack, 0, ["\u00FD7zXZ\0"]),
        ("compressed with zstd", Unpack, 0, ["(\u00B5/\u00FD"]),
        ("compressed with LZ4", Unpack, 0, ["\u0004\"M\u0018"]),
        ("a 7z archive", Unpack, 0, ["7z\u00BC\u00AF'\u001C"]),
        ("a RAR archive", Unpack, 0, ["Rar!\u001A\u0007"]),
        ("a tar archive", Unpack, 257, ["ustar"]),
        ("a FITS file", Resave, 0, ["SIMPLE  ="]),
        ("a DICOM file", Resave, 128, ["DICM"]),
        ("a NIfTI file", Resave, 344, ["n+1\0", "ni1\0"]),
        ("a WAV sound file", Resave, 8, ["WAVE"]),
        ("a FLAC or MP3 sound file", Resave, 0, ["fLaC", "ID3\u0003", "ID3\u0004"]),
        ("an image", AsFrames, 0, ["\u0089PNG", "\u00FF\u00D8\u00FF", "GIF87a", "GIF89a", "II*\0", "MM\0*", "II+\0", "MM\0+"]),
        ("an image", AsFrames, 8, ["WEBP"]),
        ("a HEIF or AVIF image", "Save it as PNG or TIFF.", 4, ["ftypheic", "ftypmif1", "ftypavif"]),
        ("a video", AsFrames, 4, ["ftyp"]),
        ("a video", AsFrames, 8, ["AVI "]),
        ("a video", AsFrames, 0, ["\u001AE\u00DF\u00A3", "YUV4MPEG2"]),
        ("a PDF document", Resave, 0, ["%PDF-"]),
        ("a Git LFS pointer", "'git lfs pull' fetches the data.", 0, ["version https://git-lfs"]),
    ];

    public static MatrixFormatException Refusal(Source source, string kind, string cure = Resave) =>
        source.Error($"it is {kind}, which is not read as a matrix file. {cure}");

    /// <summary>Throws if the first bytes are those of a known format.</summary>
    public static void Refuse(Source source, ReadOnlySpan<byte> head)
    {
        var text = Encoding.Latin1.GetString(head);
        foreach (var (kind, cure, offset, signatures) in Known)
        {
            if (offset < text.Length && Array.Exists(signatures, signature =>
                text.AsSpan(offset).StartsWith(signature) && (!signature.All(char.IsAsciiLetterOrDigit) || text.Contains('\0'))))
            {
                throw Refusal(source, kind, cure);
            }
        }
    }
}
