namespace Falc.IO;

/// <summary>A file format that holds matrices.</summary>
public enum MatrixFormat
{
    /// <summary>Delimited text with any separator.</summary>
    Csv,

    /// <summary>One NumPy array.</summary>
    Npy,

    /// <summary>A MATLAB file. Versions 4 to 7.3 and Octave's text are read, and version 5 is written.</summary>
    Mat,

    /// <summary>Matrix Market.</summary>
    Mtx,

    /// <summary>An archive of NumPy arrays, or a SciPy sparse matrix. It is only read.</summary>
    Npz,

    /// <summary>An Excel workbook. It is only read.</summary>
    Xlsx,

    /// <summary>An HDF5 file that is not MATLAB's. It is only read.</summary>
    Hdf5,

    /// <summary>An Apache Parquet table.</summary>
    Parquet,
}
