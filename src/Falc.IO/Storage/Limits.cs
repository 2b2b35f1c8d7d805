namespace Falc.IO.Storage;

/// <summary>The stated limits on what a file may hold.</summary>
internal static class Limits
{
    /// <summary>Bytes taken from a pipe, a gzip or zip file, a sheet or a Parquet table.</summary>
    public const long SpooledBytes = 16L << 30;

    /// <summary>Bytes in one line of text.</summary>
    public const int LineBytes = 256 << 20;

    /// <summary>Cells in one line of text.</summary>
    public const int LineCells = 1 << 24;

    /// <summary>Bytes in the header of a NumPy array or the name of a variable.</summary>
    public const int HeaderBytes = 1 << 16;

    /// <summary>Axes of an array, before it is refused for having more than four.</summary>
    public const int Axes = 64;

    /// <summary>Groups and datasets that are listed of an HDF5 file.</summary>
    public const int Hdf5Objects = 100_000;

    /// <summary>Levels of HDF5 groups that are listed. Links can make them endless.</summary>
    public const int Hdf5Depth = 16;

    /// <summary>The most that deflate can expand its input.</summary>
    public const int DeflateRatio = 1032;
}
