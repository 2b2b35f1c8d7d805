using Falc.IO.Arrays;
using Falc.IO.Columnar;
using Falc.IO.Matlab;
using Falc.IO.Spread;
using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.IO;

/// <summary>Reads and writes delimited text, NumPy, MATLAB, Matrix Market and Parquet files, and reads Excel and HDF5 files.</summary>
public static class MatrixFile
{
    /// <summary>Reads a matrix. The format is told from the content.</summary>
    /// <param name="path">A file or a pipe. <c>FILE:NAME</c> picks a variable, a sheet, a dataset or a file in a zip archive.</param>
    /// <param name="options">Settles what the file leaves open.</param>
    /// <exception cref="MatrixFormatException">The content is damaged, ambiguous or not a real matrix.</exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    /// <exception cref="InsufficientMemoryException">The matrix does not fit in the memory at hand.</exception>
    public static MatrixData Read(string path, ReadOptions? options = null)
    {
        using var source = Source.Open(path, options);
        return Read(source);
    }

    /// <summary>Writes a matrix in the format of the path's extension. The file appears whole or not at all.</summary>
    /// <param name="path">A file that ends in .csv, .tsv, .txt, .parquet, .npy, .mat or .mtx. The first four hold labels.</param>
    /// <param name="data">The matrix. A complex one is written dense, to one of the last three.</param>
    /// <param name="overwrite">Whether an existing file may be replaced.</param>
    /// <exception cref="IOException">The file exists or cannot be written.</exception>
    public static void Write(string path, MatrixData data, bool overwrite = false)
    {
        ArgumentNullException.ThrowIfNull(data);
        var format = FormatToWrite(path);
        if (Path.GetExtension(path).Equals(".tsv", StringComparison.OrdinalIgnoreCase))
            data = data with { Dialect = data.Dialect with { Delimiter = '\t' } };
        AtomicFile.Write(path, overwrite, stream => Write(stream, data, format, Path.GetFileNameWithoutExtension(path)));
    }

    internal static MatrixData Read(Source source)
    {
        if (source.Format == MatrixFormat.Npz)
            Slices.RefuseIfSpread(source, "a NumPy archive");
        var data = ReadPart(source);
        if (!source.IsComplex)
            return source.Finish(data);
        source.IsOnImaginaryParts = true;
        source.Stream.Position = 0;
        return source.Finish(data with { Imaginary = ReadPart(source) });
    }

    /// <summary>Refuses a format that cannot hold complex numbers.</summary>
    internal static void RequireComplex(MatrixFormat format)
    {
        if (format is not (MatrixFormat.Npy or MatrixFormat.Mat or MatrixFormat.Mtx))
            throw new ArgumentException($"Complex numbers cannot be written as {Extension(format)}. Choose npy, mat or mtx.");
    }

    /// <summary>The variables or sheets of a file. A file that holds one unnamed matrix has none.</summary>
    internal static List<Variable> List(Source source) => source.Format switch
    {
        MatrixFormat.Npz => NpzFile.List(source),
        MatrixFormat.Mat or MatrixFormat.Hdf5 => MatFile.List(source),
        MatrixFormat.Xlsx => Workbook.List(source),
        _ => [],
    };

    /// <summary>Replaces the bytes of a workbook or a Parquet file by its table, as tab-separated text.</summary>
    internal static void ToText(Source source)
    {
        // A list of cells may be opened a second time.
        if (source.IsConverted)
            return;
        if (source.Format == MatrixFormat.Parquet)
            ParquetFile.ToText(source);
        else
            Workbook.ToText(source);
        source.IsConverted = true;
    }

    internal static void Write(Stream stream, MatrixData data, MatrixFormat format, string name)
    {
        if (data.Imaginary is { } imaginary)
        {
            RequireComplex(format);
            data = data.WithValues(data.ToDense()) with { Imaginary = new MatrixData(imaginary.ToDense()) };
        }

        switch (format)
        {
            case MatrixFormat.Csv:
                CsvWriter.Write(stream, data);
                break;
            case MatrixFormat.Npy:
                NpyFile.Write(stream, data);
                break;
            case MatrixFormat.Mat:
                Mat5Writer.Write(stream, data, name);
                break;
            case MatrixFormat.Mtx:
                MatrixMarketWriter.Write(stream, data);
                break;
            case MatrixFormat.Parquet:
                ParquetFile.Write(stream, data);
                break;
            default:
                throw new ArgumentException($"{name} cannot be written as {Extension(format)}. Choose csv, npy, mat, mtx or parquet.");
        }
    }

    internal static MatrixFormat FormatToWrite(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".csv" or ".tsv" or ".txt" => MatrixFormat.Csv,
            ".npy" => MatrixFormat.Npy,
            ".mat" => MatrixFormat.Mat,
            ".mtx" => MatrixFormat.Mtx,
            ".parquet" => MatrixFormat.Parquet,
            _ => throw new ArgumentException(
                $"{path}: the name must end in .csv, .tsv, .txt, .npy, .mat, .mtx or .parquet, the formats that can be written."),
        };
    }

    /// <summary>The usual extension of a format, with its dot.</summary>
    internal static string Extension(MatrixFormat format) => "." + format.ToString().ToLowerInvariant();

    private static MatrixData ReadPart(Source source) => source.Format switch
    {
        MatrixFormat.Npy => NpyFile.Read(source),
        MatrixFormat.Npz => NpzFile.Read(source),
        MatrixFormat.Mat or MatrixFormat.Hdf5 => MatFile.Read(source),
        MatrixFormat.Mtx => MatrixMarketReader.Read(source),
        _ => TableReader.Read(TextTable.Open(source)),
    };
}
